// On a narrow screen, give the notebook the width that the side panels would take.

import { app } from "./lab.js";

const { shell } = app;
const narrow = matchMedia("(max-width: 760px)");

function makeRoom() {
  if (!narrow.matches) return;
  if (shell.isSideTabBarVisible("right")) shell.toggleSideTabBarVisibility("right");
  if (shell.currentWidget?.context && !shell.leftCollapsed) shell.collapseLeft();
}

// JupyterLite opens its list of files as it starts. After that, only the reader does.
shell.layoutModified.connect(makeRoom);
for (const touch of ["pointerdown", "keydown"]) {
  addEventListener(touch, () => shell.layoutModified.disconnect(makeRoom), { capture: true, once: true });
}
shell.currentChanged.connect(makeRoom);
narrow.addEventListener("change", makeRoom);
app.restored.then(makeRoom);
