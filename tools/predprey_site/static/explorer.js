// Shows the frame that matches an explorer's controls. The last control varies fastest.
// A frame is a picture, or numbers from book/_marks.py, which Bokeh draws.
(() => {
  const here = document.currentScript.src;
  const element = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const load = (name) =>
    new Promise((onload, onerror) => document.head.append(element("script", { src: new URL(name, here), onload, onerror })));
  let loading;
  const loadBokeh = () => (loading ??= load("bokeh.min.js").then(() => load("bokeh-api.min.js")));

  // For each kind of mark, from back to front: Bokeh's glyph, and the field for each property.
  const GLYPHS = {
    area: ["patches", { xs: "x", ys: "y", fill_color: "fill", line_color: "colour" }],
    line: ["multi_line", { xs: "x", ys: "y", line_color: "colour", line_width: "width", line_dash: "dash" }],
    points: ["scatter", { x: "x", y: "y", marker: "shape", size: "size", fill_color: "fill", line_color: "colour" }],
    text: ["text", { x: "x", y: "y", text: "text", text_color: "colour", text_align: "align", text_baseline: "baseline" }],
  };
  const DASHES = { solid: [], dashed: [9, 5], dotted: [2, 4], dashdot: [10, 4, 2, 4] };
  const SYMBOLS = { circle: "●○", square: "■□", triangle: "▲△", inverted_triangle: "▼▽", diamond: "◆◇", plus: "✚✚", cross: "++", x: "××", star: "★☆" };

  function columns(marks, kind) {
    let rows = marks.filter((mark) => mark.kind === kind);
    if (kind === "points" || kind === "text") rows = rows.flatMap((mark) => mark.x.map((x, i) => ({ ...mark, x, y: mark.y[i] })));
    return Object.fromEntries(Object.values(GLYPHS[kind][1]).map((field) => [field, rows.map((row) => row[field] ?? null)]));
  }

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

  // Makes a panel's axes, and returns a function that fills them.
  function makePanel(holder, axes, square, height) {
    const [title, place, legend] = ["pp-title", "", "pp-key"].map((className) => element("div", { className }));
    holder.append(title, place, legend);
    const plot = Bokeh.Plotting.figure({
      tools: [], toolbar_location: null, outline_line_color: null, min_border_right: 16,
      x_range: [1, 2], y_range: [1, 2], x_axis_type: axes[0].scale, y_axis_type: axes[1].scale,
      ...(square ? { frame_width: 250, frame_height: 250 } : { sizing_mode: "stretch_width", height: Math.min(height, 340) }),
    });
    plot.grid.visible = false;
    [plot.below[0], plot.left[0]].forEach((axis, i) => {
      const { label, ticks } = axes[i];
      axis.setv({ axis_label: label, axis_label_text_font_style: "normal", minor_tick_line_color: null, major_tick_in: 0 });
      axis.setv({ axis_label_text_font_size: "14px", major_label_text_font_size: "13px", axis_label_text_color: "black", major_label_text_color: "black" });
      if (ticks) axis.setv({ ticker: new Bokeh.FixedTicker({ ticks: ticks.map(([at]) => at) }), major_label_overrides: new Map(ticks) });
      else if (axes[i].scale === "log") axis.formatter = new Bokeh.LogTickFormatter({ min_exponent: 5 });
    });
    const sources = Object.entries(GLYPHS).map(([kind, [glyph, fields]]) => {
      const source = new Bokeh.ColumnDataSource({ data: columns([], kind) });
      const properties = Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, { field }]));
      plot[glyph]({ ...properties, ...(kind === "text" && { text_font_size: "14px" }), source });
      return [kind, source];
    });
    Bokeh.Plotting.show(plot, place);
    return (panel, pool) => {
      const numbers = (at) => pool[at].map((value) => value ?? NaN);
      const marks = panel.marks.map((at) => ({ ...pool[at], x: numbers(pool[at].x), y: numbers(pool[at].y), dash: DASHES[pool[at].dash] }));
      const [left, right, bottom, top] = panel.limits;
      plot.x_range.setv({ start: left, end: right });
      plot.y_range.setv({ start: bottom, end: top });
      for (const [kind, source] of sources) source.data = columns(marks, kind);
      title.textContent = panel.title;
      legend.replaceChildren(...key(pool[panel.key]));
    };
  }

  // Returns a function that draws a frame, and keeps the axes unless they change.
  function makeCanvas(image, pool) {
    const canvas = element("div", { className: "pp-canvas", role: "img", ariaLabel: image.alt });
    const [words, grid, legend] = ["pp-title", "pp-panels", "pp-key"].map((className) => element("div", { className }));
    canvas.append(words, grid, legend);
    image.after(canvas);
    let layout, fills;
    return (frame) => {
      if (layout !== (layout = String(frame.panels.map((panel) => panel.axes)))) {
        for (const view of [...Bokeh.index]) if (grid.contains(view.el)) view.remove();
        grid.style.setProperty("--columns", frame.columns);
        grid.replaceChildren(...frame.panels.map(() => element("div")));
        fills = frame.panels.map((panel, i) => makePanel(grid.children[i], pool[panel.axes], panel.square, frame.height));
      }
      frame.panels.forEach((panel, i) => fills[i](panel, pool));
      words.textContent = frame.words;
      legend.replaceChildren(...key(pool[frame.key]));
    };
  }

  function chosenFrame(explorer) {
    let frame = 0;
    for (const control of explorer.querySelectorAll(".pp-control")) {
      const input = control.querySelector("[type=range], :checked");
      const stops = input.type === "range" ? JSON.parse(input.dataset.stops) : control.querySelectorAll("input");
      if (input.type === "range") input.ariaValueText = input.nextElementSibling.textContent = stops[input.value];
      frame = frame * stops.length + Number(input.value);
    }
    return frame;
  }

  document.addEventListener("DOMContentLoaded", () => {
    for (const explorer of document.querySelectorAll(".pp-explorer")) {
      const image = explorer.querySelector("img");
      let sent, draw;
      const update = async () => {
        sent ??= JSON.parse(explorer.querySelector("script").textContent);
        if (!sent.pool) return void (image.src = sent[chosenFrame(explorer)]);
        await loadBokeh();
        draw ??= makeCanvas(image, sent.pool);
        draw(sent.frames[(explorer.dataset.frame = chosenFrame(explorer))]);
      };
      explorer.addEventListener("input", update);
      new IntersectionObserver((seen) => seen.some((x) => x.isIntersecting) && update(), { rootMargin: "800px" }).observe(explorer);
    }
  });
})();
