import "./printing.js";

// Load the controls once JupyterLab is there. They cannot wait for it themselves:
// Safari may run modules out of order if one that they share has a top-level await.
const timer = setInterval(() => {
  if (!window.jupyterapp) return;
  clearInterval(timer);
  import("./main.js");
}, 20);
