// Shows the frame that matches an explorer's controls. The last control varies fastest.
// A frame is a picture, or numbers from kernel/marks.py, which Bokeh draws.
(() => {
  /**
   * Frames share their parts. A `number` that is named for a part is its place in the pool.
   * @typedef {keyof typeof GLYPHS} Kind
   * @typedef {{kind: Kind, colour: string, fill: string, dash: keyof typeof DASHES, shape: keyof typeof SYMBOLS}} Look
   * @typedef {{axes: number, ticks: number[], marks: number[], key: number, limits: number[], square: boolean, title: string}} Panel
   * @typedef {{panels: Panel[], key: number, columns: number, height: number, words: string}} Frame
   * @typedef {object} Parts
   * @property {{label: string, scale: string}[]} axes
   * @property {[number, string][]} ticks
   * @property {Look & {x: number, y: number}} mark
   * @property {(number | null)[]} numbers
   * @property {{label: string, looks: Look[]}[]} key
   * @typedef {<K extends keyof Parts>(kind: K, at: number) => Parts[K]} Pool
   */

  // For each kind of mark, from back to front: Bokeh's glyph, and the field for each property.
  const GLYPHS = /** @type {const} */ ({
    area: ["patches", { xs: "x", ys: "y", fill_color: "fill", line_color: "colour" }],
    line: ["multi_line", { xs: "x", ys: "y", line_color: "colour", line_width: "width", line_dash: "dash" }],
    points: ["scatter", { x: "x", y: "y", marker: "shape", size: "size", fill_color: "fill", line_color: "colour" }],
    text: ["text", { x: "x", y: "y", text: "text", text_color: "colour", text_align: "align", text_baseline: "baseline" }],
  });
  const KINDS = /** @type {Kind[]} */ (Object.keys(GLYPHS));
  const DASHES = { solid: [], dashed: [9, 5], dotted: [2, 4], dashdot: [10, 4, 2, 4] };
  const SYMBOLS = { circle: "●○", square: "■□", triangle: "▲△", inverted_triangle: "▼▽", diamond: "◆◇", plus: "✚✚", cross: "++", x: "××", star: "★☆" };
  // In pixels: the limits of a panel's height, the room for its axes, and that for the page's header.
  const [SHORTEST, TALLEST, AXES, HEADER] = [150, 340, 70, 60];
  const FAILED = "Part of this page did not load, so the picture still shows the starting values. Check your connection, and move a control to try again.";

  /** @type {<K extends keyof HTMLElementTagNameMap>(tag: K, properties?: object) => HTMLElementTagNameMap[K]} */
  const element = (tag, properties) => Object.assign(document.createElement(tag), properties);

  const here = /** @type {HTMLScriptElement} */ (document.currentScript).src;
  /** @type {Record<string, Promise<unknown>>} */
  const loading = {};
  /** Loads a script once, unless that fails. @param {string} name */
  const load = (name) =>
    (loading[name] ??= new Promise((onload, onerror) =>
      document.head.append(element("script", { src: new URL(name, here), onload, onerror })),
    ).catch((error) => {
      delete loading[name];
      throw error;
    }));

  /** @param {{kind: Kind, x: number[], y: number[]}[]} marks @param {Kind} kind */
  function columns(marks, kind) {
    const chosen = marks.filter((mark) => mark.kind === kind);
    /** @type {Record<string, unknown>[]} */
    const rows = kind === "points" || kind === "text" ? chosen.flatMap((mark) => mark.x.map((x, i) => ({ ...mark, x, y: mark.y[i] }))) : chosen;
    return Object.fromEntries(Object.values(GLYPHS[kind][1]).map((field) => [field, rows.map((row) => row[field] ?? null)]));
  }

  /** @param {Parts["key"]} entries */
  function key(entries) {
    return entries.map(({ label, looks }) => {
      const swatch = element("i");
      for (const { kind, colour, fill, dash, shape } of looks) {
        const part = element("b", { className: `pp-${kind} pp-${dash}` });
        if (kind === "points") part.textContent = SYMBOLS[shape][+/^#ffffff|00$/.test(fill)];
        part.style.color = kind === "area" ? fill : colour;
        swatch.append(part);
      }
      const entry = element("span");
      entry.append(...(looks.length ? [swatch] : []), label);
      return entry;
    });
  }

  /** Makes a panel's axes. @param {Element} holder @param {Panel} first @param {Pool} pool */
  function makePanel(holder, first, pool) {
    const [title, place, legend] = ["pp-title", "pp-plot", "pp-key"].map((className) => element("div", { className }));
    holder.append(title, place, legend);
    const described = pool("axes", first.axes);
    const plot = Bokeh.Plotting.figure({
      tools: [], toolbar_location: null, outline_line_color: null, min_border_right: 16,
      x_range: [1, 2], y_range: [1, 2], x_axis_type: described[0].scale, y_axis_type: described[1].scale,
      ...(!first.square && { sizing_mode: "stretch_both" }),
    });
    plot.grid.visible = false;
    const axes = [plot.below[0], plot.left[0]];
    axes.forEach((axis, i) => {
      axis.setv({ axis_label: described[i].label, axis_label_text_font_style: "normal", major_tick_in: 0, minor_tick_out: 3 });
      axis.setv({ axis_label_text_font_size: "14px", major_label_text_font_size: "13px", axis_label_text_color: "black", major_label_text_color: "black" });
      axis.setv({ ticker: new Bokeh.FixedTicker(), major_label_policy: new Bokeh.NoOverlap({ min_distance: 2 }) });
    });
    const sources = KINDS.map((kind) => {
      const [glyph, fields] = GLYPHS[kind];
      const source = new Bokeh.ColumnDataSource({ data: columns([], kind) });
      const properties = Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, { field }]));
      plot[glyph]({ ...properties, ...(kind === "text" && { text_font_size: "14px" }), source });
      return source;
    });
    Bokeh.Plotting.show(plot, place);
    /** @param {number} at */
    const numbers = (at) => pool("numbers", at).map((value) => value ?? NaN);
    /** @type {number[]} */
    const shownTicks = [];
    return {
      /** @param {Panel} panel */
      fill(panel) {
        const marks = panel.marks.map((at) => pool("mark", at)).map((m) => ({ ...m, x: numbers(m.x), y: numbers(m.y), dash: DASHES[m.dash] }));
        const [left, right, bottom, top] = panel.limits;
        plot.x_range.setv({ start: left, end: right });
        plot.y_range.setv({ start: bottom, end: top });
        axes.forEach((axis, i) => {
          if (shownTicks[i] === (shownTicks[i] = panel.ticks[i])) return;
          const ticks = pool("ticks", panel.ticks[i]);
          const [named, bare] = [true, false].map((wanted) => ticks.filter(([, words]) => !!words === wanted).map(([at]) => at));
          axis.ticker.setv({ ticks: named, minor_ticks: bare });
          axis.setv({ major_label_overrides: new Map(ticks) });
        });
        sources.forEach((source, i) => source.setv({ data: columns(marks, KINDS[i]) }));
        title.textContent = panel.title;
        legend.replaceChildren(...key(pool("key", panel.key)));
      },
      /** @param {number} height */
      resize(height) {
        const side = Math.min(height, place.clientWidth) - AXES;
        if (first.square) plot.setv({ frame_width: side, frame_height: side });
        place.style.height = `${height}px`;
      },
    };
  }

  /** Returns a function that draws a frame, and keeps the axes unless they change. @param {HTMLImageElement} image @param {Pool} pool */
  function makeCanvas(image, pool) {
    const explorer = /** @type {HTMLElement} */ (image.parentElement);
    const canvas = element("div", { className: "pp-canvas", role: "img", ariaLabel: image.alt });
    const [words, grid, legend] = ["pp-title", "pp-panels", "pp-key"].map((className) => element("div", { className }));
    canvas.append(words, grid, legend);
    image.after(canvas);
    /** @type {ReturnType<typeof makePanel>[]} */
    let panels = [];
    let [layout, tallest, height] = ["", 0, 0];

    // Panels shrink until they share a screen with the controls. They do not grow back, which would jolt the page.
    function fit() {
      panels.forEach((panel) => panel.resize(height));
      const rows = getComputedStyle(grid).gridTemplateRows.split(" ").length;
      const excess = explorer.offsetHeight + HEADER - document.documentElement.clientHeight;
      if (excess > 0) height = Math.min(height, Math.max(SHORTEST, Math.floor(height - excess / rows)));
      panels.forEach((panel) => panel.resize(height));
    }
    addEventListener("resize", () => ((height = tallest), fit()));

    return (/** @type {Frame} */ frame) => {
      if (layout !== (layout = String(frame.panels.map((panel) => panel.axes)))) {
        for (const view of [...Bokeh.index]) if (grid.contains(view.el)) view.remove();
        grid.style.setProperty("--columns", String(frame.columns));
        grid.replaceChildren(...frame.panels.map(() => element("div")));
        panels = frame.panels.map((panel, i) => makePanel(grid.children[i], panel, pool));
        height = tallest = Math.min(frame.height, TALLEST);
      }
      frame.panels.forEach((panel, i) => panels[i].fill(panel));
      words.textContent = frame.words;
      legend.replaceChildren(...key(pool("key", frame.key)));
      fit();
    };
  }

  /** Shows each slider's value, and returns the number of the frame. @param {Element} explorer */
  function readControls(explorer) {
    let frame = 0;
    for (const control of explorer.querySelectorAll(".pp-control")) {
      const input = /** @type {HTMLInputElement} */ (control.querySelector("[type=range], :checked"));
      const output = control.querySelector("output");
      /** @type {string[]} */
      const stops = JSON.parse(input.dataset.stops ?? "[]");
      if (output) input.ariaValueText = output.textContent = stops[Number(input.value)];
      frame = frame * (stops.length || control.querySelectorAll("input").length) + Number(input.value);
    }
    return frame;
  }

  /** @param {HTMLElement} explorer */
  function start(explorer) {
    const image = /** @type {HTMLImageElement} */ (explorer.querySelector("img"));
    const warning = element("p", { className: "pp-notice pp-warning", role: "alert", textContent: FAILED });
    /** @type {string[] | {frames: Frame[], pool: unknown[]} | undefined} */
    let parsed;
    /** @type {ReturnType<typeof makeCanvas> | undefined} */
    let draw;
    async function update() {
      const sent = /** @type {NonNullable<typeof parsed>} */ (parsed ??= JSON.parse(explorer.querySelector("script")?.text ?? ""));
      const chosen = readControls(explorer);
      if (Array.isArray(sent)) return void (image.src = sent[chosen]);
      try {
        await load("bokeh.min.js");
        await load("bokeh-api.min.js");
      } catch {
        return image.before(warning);
      }
      warning.remove();
      draw ??= makeCanvas(image, /** @type {Pool} */ ((_, at) => sent.pool[at]));
      // A control may have moved while Bokeh loaded.
      const latest = readControls(explorer);
      draw(sent.frames[latest]);
      explorer.dataset.frame = String(latest);
    }
    explorer.addEventListener("input", update);
    new IntersectionObserver((seen) => seen.some((x) => x.isIntersecting) && update(), { rootMargin: "800px" }).observe(explorer);
  }

  document.addEventListener("DOMContentLoaded", () => {
    /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll(".pp-explorer")).forEach(start);
  });
})();
