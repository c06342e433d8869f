// Whatever is too wide for the page can be scrolled from the keyboard, and a table says that it scrolls.
document.addEventListener("DOMContentLoaded", () => {
  const TABLES = ".pp-table, .pst-scrollable-table-container";
  const OTHERS = "div.math, span.math, pre, .cell_output .output";

  /** @param {HTMLElement} box */
  function mark(box) {
    const hidden = box.scrollWidth - box.clientWidth;
    const scrolls = hidden > 1 || box.scrollHeight > box.clientHeight + 1;
    if (scrolls) box.tabIndex = 0;
    else box.removeAttribute("tabindex");
    box.classList.toggle("pp-more", hidden - box.scrollLeft > 4);
    if (!box.matches(TABLES)) return;
    const hint = box.previousElementSibling?.matches(".pp-sideways") ? box.previousElementSibling : null;
    if (hidden <= 4) hint?.remove();
    else if (!hint) box.insertAdjacentHTML("beforebegin", '<p class="pp-hint pp-sideways">Scroll sideways for more →</p>');
  }

  /** @type {NodeListOf<HTMLElement>} */
  const boxes = document.querySelectorAll(`article :is(${TABLES}, ${OTHERS})`);
  // Waiting a frame keeps a new hint from resizing a box while sizes are being reported.
  const sizes = new ResizeObserver((seen) => requestAnimationFrame(() => seen.forEach((x) => mark(/** @type {HTMLElement} */ (x.target)))));
  for (const box of boxes) {
    sizes.observe(box);
    box.addEventListener("scroll", () => mark(box));
  }
  // Typesetting changes what a box holds, and not always its size.
  addEventListener("load", async () => {
    if (typeof MathJax !== "undefined") await MathJax.startup?.promise;
    await document.fonts.ready;
    boxes.forEach(mark);
  });
});
