export default {
  extends: "stylelint-config-standard",
  rules: {
    // Rules are grouped by component, not sorted by specificity.
    "no-descending-specificity": null,
    // Chrome before 120 has only the prefixed mask, and Safari only the prefixed user-select.
    "property-no-vendor-prefix": [true, { ignoreProperties: ["mask", "user-select"] }],
  },
};
