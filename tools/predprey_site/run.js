// The book's buttons add run=1 to the address. Run the notebook once its kernel is ready.
if (new URLSearchParams(location.search).has("run")) {
  const path = new URLSearchParams(location.search).get("path");
  const timer = setInterval(() => {
    const app = window.jupyterapp;
    const notebook = app?.shell.currentWidget;
    if (notebook?.context?.path === path && notebook.sessionContext.isReady) {
      clearInterval(timer);
      app.commands.execute("notebook:run-all-cells");
      // That moves to the last cell, and the reader should start at the first.
      setTimeout(() => notebook.content.scrollToItem((notebook.content.activeCellIndex = 0)), 500);
    }
  }, 300);
}
