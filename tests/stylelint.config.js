export default {
  extends: "stylelint-config-standard",
  // Rules are grouped by component, not sorted by specificity.
  rules: { "no-descending-specificity": null },
};
