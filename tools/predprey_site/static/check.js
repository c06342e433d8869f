// Answers a self-check on the page, from the table of replies that the notebooks use.
document.addEventListener("DOMContentLoaded", () => {
  /** Reads a number as people type it, or gives NaN. @param {string} typed */
  function numberIn(typed) {
    const text = typed.trim().replace(/[−–]/g, "-").replace(",", ".").replace(/\s*%$/, "").replace(/^([+-])\s+/, "$1");
    return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : NaN;
  }

  for (const form of document.querySelectorAll("form")) {
    const field = form.querySelector("input");
    const status = form.querySelector("[role=status]");
    if (!form.matches(".pp-check") || !field || !status) continue;
    /** @type {[low: number, high: number, words: string, right: boolean][]} */
    const replies = JSON.parse(form.dataset.replies ?? "[]");

    form.addEventListener("submit", (event) => {
      event.preventDefault();
      const value = numberIn(field.value);
      const [, , words, right] = replies.find(([low, high]) => low <= value && value <= high) ?? [];
      const unread = field.value.trim() ? `Cannot read “${field.value.trim()}”. Give one number, without units.` : "Type your number first.";
      status.textContent = words?.replace("{}", String(Number(value.toPrecision(6)))) ?? unread;
      status.className = right ? "pp-right" : "pp-wrong";
    });
    // A reply must never stand beside a number that it was not for.
    field.addEventListener("input", () => (status.textContent = status.className = ""));
    form.hidden = false;
  }
});
