// Replaces the open page with all the book's pages, unfolded for paper.
async (pages) => {
  await MathJax.startup.promise;
  const book = Object.assign(document.createElement("article"), { className: "bd-article" });
  const contents = Object.assign(document.createElement("nav"), { className: "pp-contents" });
  contents.innerHTML = "<h1>Contents</h1>";

  const idOf = (name) => name.replace("/", "-");
  for (const { name, part, html } of pages) {
    const parsed = new DOMParser().parseFromString(html, "text/html");
    const page = parsed.querySelector("article.bd-article > section");
    const all = (selector) => page.querySelectorAll(selector);

    // Folded code is left out, and the scorecard's rows are printed once.
    all(".headerlink, script, details.hide, .pp-launch, .pp-check, .pp-hint, .pp-animation label, .pp-box label").forEach((x) => x.remove());
    // Paper has no source pages, and its code needs no links.
    all(".pp-source, a:has(> .viewcode-link)").forEach((x) => x.remove());
    all("a.pp-name").forEach((x) => x.replaceWith(...x.childNodes));
    all("details.pp-fold").forEach((x) => (name === "scorecard" ? (x.open = true) : x.remove()));
    all("details.pp-minor, details.pp-answer").forEach((x) => (x.open = true));
    all(".dropdown").forEach((x) => x.classList.remove("dropdown"));
    all(".pp-moving").forEach((x) => x.remove());
    all("img").forEach((x) => x.removeAttribute("loading"));
    // Splitting a few lines of code can leave an empty box at the foot of a page.
    all(".cell_input").forEach((x) => x.classList.toggle("pp-short", x.textContent.trim().split("\n").length < 12));

    // Names that were unique on a page must now be unique in the book.
    all("[id]").forEach((x) => (x.id = `${idOf(name)}--${x.id}`));
    const top = page.id;
    page.id = idOf(name);
    for (const link of all("a[href]")) {
      const address = link.getAttribute("href");
      const [, file, anchor] = address.match(/^(?:([\w./]+)\.html)?(?:#(.*))?$/) ?? [];
      if (file || anchor) {
        const whole = !anchor || (!file && anchor === top);
        const target = file ? new URL(file, `file:///${name}`).pathname.slice(1) : name;
        link.setAttribute("href", `#${idOf(target)}${whole ? "" : `--${anchor}`}`);
      } else if (!/^https?:/.test(address)) {
        link.removeAttribute("href");
      }
    }

    if (part) contents.append(Object.assign(document.createElement("p"), { textContent: part }));
    for (const heading of name === "index" ? [] : all(page.querySelector(".cell") && !name.includes("/") ? ":scope > h1, :scope > section > h2" : "h1")) {
      const entry = Object.assign(document.createElement("a"), { className: `pp-${heading.localName}` });
      entry.href = `#${heading.parentElement.id}`;
      entry.innerHTML = "<span></span><span>0</span>";
      entry.firstChild.textContent = heading.textContent;
      contents.append(entry);
    }
    book.append(page);
  }
  book.firstChild.after(contents);
  // What a link led to may have been left out.
  const ids = new Set([...book.querySelectorAll("[id]")].map((x) => `#${x.id}`));
  book.querySelectorAll("a[href^='#']").forEach((x) => ids.has(x.getAttribute("href")) || x.removeAttribute("href"));
  document.title = book.querySelector("h1").textContent;
  const frame = Object.assign(document.createElement("div"), { className: "bd-content" });
  frame.append(book);
  document.body.replaceChildren(frame);

  MathJax.typesetClear();
  MathJax.texReset();
  await MathJax.typesetPromise();
  await Promise.all([...document.images].map((image) => image.decode()));
  await document.fonts.ready;
};
