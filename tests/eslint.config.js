import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { files: ["web/**"], languageOptions: { sourceType: "script", globals: globals.browser } },
  { files: ["web/worker-loader.js", "web/pool.js", "web/offline.js"], languageOptions: { globals: globals.worker } },
  { files: ["tests/**"], languageOptions: { globals: { ...globals.node, ...globals.browser, denguelab: "readonly" } } },
];
