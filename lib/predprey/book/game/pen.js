// Draws on one panel of a game, which is WIDTH by HEIGHT units at any size on the screen.

export const WIDTH = 340;
export const HEIGHT = 250;

/** @typedef {[number, number]} Point */
/** @typedef {keyof typeof LIGHT} Colour */
/** @typedef {ReturnType<typeof makePen>} Pen */
/**
 * A shape is filled if it has `fill`, and outlined if it has `stroke`.
 * @typedef {{fill?: Colour, stroke?: Colour, width?: number, dash?: number[], alpha?: number}} Look
 */
/** @typedef {{colour?: Colour, size?: number, bold?: boolean, align?: CanvasTextAlign, turn?: number, halo?: boolean, alpha?: number}} Type */
/** @typedef {{from: number, to: number, ticks: (number | [number, string])[], label: string, log?: boolean}} Axis */

// Okabe and Ito's hues. Ink, muted, blue, red and green are dark enough for words.
const LIGHT = {
  ink: "#222", muted: "#5f6368", faint: "#d5d8dc", paper: "#fff",
  blue: "#0072b2", red: "#b84f00", green: "#007a59", pink: "#cc79a7", orange: "#e69f00", sky: "#56b4e9",
  grass: "#e6f3e6", water: "#e1f0fa", sand: "#f8efdc",
};
/** @type {typeof LIGHT} */
const DARK = {
  ink: "#e8eaed", muted: "#aab0b7", faint: "#414851", paper: "#14181e",
  blue: "#5ab0ec", red: "#ff914d", green: "#35c99f", pink: "#e096c0", orange: "#f0b429", sky: "#3c86b0",
  grass: "#1b2e22", water: "#152a3a", sand: "#302a1d",
};

/**
 * @param {CanvasRenderingContext2D} context
 * @param {boolean} dark Whether the page is dark.
 * @param {number} clock Seconds of play, for ornaments such as a waving tail. It stays at 0 under reduced motion.
 */
export function makePen(context, dark, clock) {
  const colours = dark ? DARK : LIGHT;

  /** @type {(shape: Path2D, look: Look) => void} */
  function paint(shape, { fill, stroke, width = 1.5, dash = [], alpha = 1 }) {
    Object.assign(context, { globalAlpha: alpha, lineWidth: width, lineJoin: "round", lineCap: dash.length ? "butt" : "round" });
    context.setLineDash(dash);
    if (fill) context.fillStyle = colours[fill];
    if (fill) context.fill(shape);
    if (stroke) context.strokeStyle = colours[stroke];
    if (stroke) context.stroke(shape);
  }

  /** @type {(trace: (shape: Path2D) => void, look: Look) => void} */
  function traced(trace, look) {
    const shape = new Path2D();
    trace(shape);
    paint(shape, look);
  }

  /** Draw about a new origin. @type {(place: {x: number, y: number, turn?: number, scale?: number, flip?: boolean}, draw: () => void) => void} */
  function at({ x, y, turn = 0, scale = 1, flip = false }, draw) {
    context.save();
    context.translate(x, y);
    context.rotate(turn);
    context.scale(flip ? -scale : scale, scale);
    draw();
    context.restore();
  }

  /** Draw only within a box. @type {(x: number, y: number, width: number, height: number, draw: () => void) => void} */
  function within(x, y, width, height, draw) {
    const box = new Path2D();
    box.rect(x, y, width, height);
    context.save();
    context.clip(box);
    draw();
    context.restore();
  }

  /** @type {(points: Point[], look: Look) => void} */
  const line = (points, look) => traced((shape) => points.forEach(([x, y]) => shape.lineTo(x, y)), look);

  /** Write words whose middle is at the height `y`. A phone needs a size of 12. @type {(words: string, x: number, y: number, type?: Type) => void} */
  function text(words, x, y, { colour = "ink", size = 13, bold = false, align = "left", turn = 0, halo = false, alpha = 1 } = {}) {
    at({ x, y, turn }, () => {
      const font = `${bold ? 600 : 400} ${size}px system-ui, sans-serif`;
      Object.assign(context, { font, textAlign: align, textBaseline: "middle", globalAlpha: alpha, lineWidth: 3.5, lineJoin: "round" });
      Object.assign(context, { fillStyle: colours[colour], strokeStyle: colours.paper });
      context.setLineDash([]);
      if (halo) context.strokeText(words, 0, 0);
      context.fillText(words, 0, 0);
    });
  }

  /**
   * Draw a pair of axes, and return what turns their values into places.
   * @param {Axis} x
   * @param {Axis} y
   */
  function axes(x, y, { left = 48, right = WIDTH - 14, top = 28, bottom = HEIGHT - 40 } = {}) {
    /** @type {(axis: Axis, start: number, end: number) => (value: number) => number} */
    const scale = ({ from, to, log }, start, end) => (value) =>
      start + (end - start) * (log ? Math.log(value / from) / Math.log(to / from) : (value - from) / (to - from));
    /** @type {(axis: Axis) => [number, string][]} */
    const ticks = (axis) => axis.ticks.map((tick) => (Array.isArray(tick) ? tick : [tick, String(tick).replace("-", "−")]));
    const [across, up] = [scale(x, left, right), scale(y, bottom, top)];
    for (const [value, words] of ticks(y)) {
      line([[left, up(value)], [right, up(value)]], { stroke: "faint", width: 0.7 });
      text(words, left - 5, up(value), { size: 12, align: "right", colour: "muted" });
    }
    for (const [value, words] of ticks(x)) text(words, across(value), bottom + 12, { size: 12, align: "center", colour: "muted" });
    line([[left, top], [left, bottom], [right, bottom]], { stroke: "muted", width: 1 });
    text(x.label, (left + right) / 2, bottom + 29, { align: "center" });
    text(y.label, 8, (top + bottom) / 2, { align: "center", turn: -Math.PI / 2 });
    return {
      x: across,
      y: up,
      /** A line through values, cut off at the axes. @type {(points: Point[], look: Look) => void} */
      curve: (points, look) => within(left, top - 2, right - left + 2, bottom - top + 4, () => line(points.map(([a, b]) => [across(a), up(b)]), look)),
    };
  }

  return {
    clock, at, within, line, text, axes,
    /** @type {(x: number, y: number, radius: number, look: Look) => void} */
    circle: (x, y, radius, look) => traced((shape) => shape.arc(x, y, radius, 0, 2 * Math.PI), look),
    /** A share of a circle, clockwise from the top, as for a timer. @type {(x: number, y: number, radius: number, share: number, look: Look) => void} */
    arc: (x, y, radius, share, look) => traced((shape) => shape.arc(x, y, radius, -Math.PI / 2, (2 * share - 0.5) * Math.PI), look),
    /** @type {(x: number, y: number, width: number, height: number, look: Look, corner?: number) => void} */
    box: (x, y, width, height, look, corner = 0) => traced((shape) => shape.roundRect(x, y, width, height, corner), look),
    /** A shape in SVG's notation. @type {(outline: string, look: Look) => void} */
    path: (outline, look) => paint(new Path2D(outline), look),
  };
}
