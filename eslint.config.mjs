import js from "@eslint/js";
import globals from "globals";

const libraries = { Bokeh: "readonly", MathJax: "readonly" };

export default [
  js.configs.recommended,
  { languageOptions: { sourceType: "script", globals: { ...globals.browser, ...libraries } } },
];
