import js from "@eslint/js";
import globals from "globals";

const libraries = { Bokeh: "readonly", MathJax: "readonly", Scorer: "readonly", Search: "readonly", _highlightText: "readonly" };

export default [
  js.configs.recommended,
  { languageOptions: { sourceType: "script", globals: { ...globals.browser, ...libraries } } },
  { files: ["lib/**", "tools/predprey_site/lite_controls/*", "tools/predprey_site/fit_page/{page,view}.js"], languageOptions: { sourceType: "module" } },
  // The rules of a game must run without a screen.
  { files: ["lib/**/rules.js"], rules: { "no-restricted-globals": ["error", ...Object.keys(globals.browser)] } },
];
