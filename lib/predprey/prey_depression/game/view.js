// Steer a redshank among shrimps that hide, and then watch two kinds of flock.
import * as rules from "./rules.js";

/** @import {Game} from "../../book/game/frame.js" */
/** @import {Colour, Pen, Point} from "../../book/game/pen.js" */
/** @import {Bird, Patch, Round, State} from "./rules.js" */

const MUD = 250; // the side of the played patch, as drawn
// What a cell holds, drawn from its middle.
const SHRIMP = "m4 -2.6c-4 -3.2 -9.4 -.6 -8.4 3.4q.6 2.4 3.8 2.6l2.4 1.4l-.8 -2l1 -1.6l-2.6 1.2c-2.6 -.8 -1.4 -3.4 4.6 -3.2l2 -3.6z";
const DUCKING = "m-1.6 2q0 -2.5 1 -3l-1.4 -3l2 2.6l2 -2.6l-1.4 3q1 .5 1 3z";
const BURROW = "m-1 0h2v1.4h-2z";

/** A redshank from the side, with its body at the origin. @type {(pen: Pen, colour: Colour, feeding: boolean) => void} */
function drawRedshank(pen, colour, feeding) {
  const swing = feeding ? 2 : 3 * Math.cos(14 * pen.clock);
  pen.path(`M-1 3L${-swing} 12h2M-1 3L${swing} 12h2`, { stroke: "red", width: 1.4 });
  pen.at({ x: 0, y: 2, turn: feeding ? 0.8 : 0 }, () => {
    const body = "M-13 -4Q-5 -8 2 -7C3 -14 10 -14 10 -9Q7 -7 7 -4C6 3 -6 3 -13 -4Z";
    pen.path("M9 -10L17 -6.5", { stroke: "red", width: 1.5 });
    pen.path(body, { stroke: "paper", width: 2.5 });
    pen.path(body, { fill: colour });
    pen.path("M-7 -4Q-1 0 2 -4", { stroke: "paper", width: 0.7 });
    pen.circle(7, -10, 0.8, { fill: "paper" });
  });
}

/** Draw a patch at the origin, MUD wide. One path for each kind of cell keeps this fast. @type {(pen: Pen, patch: Patch) => void} */
function drawPatch(pen, patch) {
  const side = MUD / rules.SIDE;
  let [up, ducking, burrows, spoiled] = ["", "", "", ""];
  patch.returns.forEach((returns, cell) => {
    const [x, y] = [side * (cell % rules.SIDE), side * Math.floor(cell / rules.SIDE)];
    // A little off centre, or the shrimps would stand in rows.
    const place = `M${x + 5.5 + (((cell * cell) % 7) >> 1) / 2} ${y + 4 + (((cell * cell) % 11) >> 1)}`;
    if (rules.isDepressed(patch, cell)) [spoiled, burrows] = [`${spoiled}M${x} ${y}h${side}v${side}h-${side}z`, burrows + place + BURROW];
    else if (patch.now < returns) ducking += place + DUCKING;
    else up += place + SHRIMP;
  });
  pen.box(0, 0, MUD, MUD, { fill: "sand" });
  pen.path(spoiled, { fill: "faint" });
  pen.path(burrows, { fill: "muted", alpha: 0.45 });
  pen.path(up + ducking, { fill: "red", alpha: 0.75 });
  pen.within(0, 0, MUD, MUD, () => patch.birds.forEach((bird) => drawBird(pen, patch, bird, "muted", 0.95)));
}

/** @type {(bird: Bird) => {x: number, y: number}} */
const placeOf = ({ x, y }) => ({ x: (x * MUD) / rules.METRES, y: (y * MUD) / rules.METRES });

/** @type {(pen: Pen, patch: Patch, bird: Bird, colour: Colour, scale: number) => void} */
function drawBird(pen, patch, bird, colour, scale) {
  pen.at({ ...placeOf(bird), scale, flip: bird.dx < 0 }, () => drawRedshank(pen, colour, patch.now < bird.searchesFrom));
}

/** @type {(pen: Pen, state: State) => void} */
function drawRound(pen, { patch, ticksLeft, rounds }) {
  const [you, ...others] = patch.birds;
  const { x, y } = placeOf(you);
  drawPatch(pen, { ...patch, birds: others });
  pen.within(0, 0, MUD, MUD, () => {
    pen.circle(x, y, (rules.REDSHANK.response_distance * MUD) / rules.METRES, { fill: "paper", stroke: "green", alpha: 0.55 });
    pen.at({ x, y, turn: Math.atan2(you.dy, you.dx) }, () => pen.path("M21 -7L32 0L21 7Z", { fill: "green", stroke: "paper", width: 1 }));
    drawBird(pen, patch, you, "green", 1.15);
  });
  const fed = you.caught && patch.now < you.searchesFrom + 12;
  const words = fed ? "+1" : you.steers ? "computer" : "you";
  const margin = 5 * words.length + 2;
  pen.text(words, Math.max(margin, Math.min(x, MUD - margin)), y < 45 ? y + 28 : y - 28, { colour: "green", size: 14, bold: true, align: "center", halo: true });

  pen.circle(295, 38, 31, { stroke: "faint", width: 5 });
  pen.arc(295, 38, 31, ticksLeft / rules.ROUND, { stroke: "green", width: 5 });
  pen.text(String(rounds[rounds.length - 1].caught), 295, 32, { size: 24, bold: true, align: "center" });
  pen.text("caught", 295, 51, { size: 12, align: "center" });
  for (const [k, [name, shape]] of [["shrimps", SHRIMP], ["ducking", DUCKING], ["hidden", BURROW]].entries()) {
    const hidden = shape === BURROW;
    pen.at({ x: 282.5, y: 90 + 54 * k, scale: 2 }, () => {
      pen.box(0, 0, 12.5, 12.5, { fill: hidden ? "faint" : "sand" });
      pen.path(`M6 6.5${shape}`, { fill: hidden ? "muted" : "red", alpha: 0.75 });
    });
    pen.text(name, 295, 125 + 54 * k, { align: "center" });
  }
}

/** @type {{rule: "straight" | "steering", colour: Colour, name: string, dash: number[]}[]} */
const KINDS = [
  { rule: "straight", colour: "red", name: "All walk straight", dash: [5, 3] },
  { rule: "steering", colour: "blue", name: "All steer", dash: [] },
];

/** @type {(pen: Pen, state: State) => void} */
function drawFlocks(pen, { flocks, chosen, ticksLeft }) {
  KINDS.forEach(({ rule, colour, name }, k) => {
    const [left, patches] = [174 * k, flocks[chosen][rule]];
    pen.text(name, left + 83, 12, { colour, size: 14, bold: true, align: "center" });
    pen.at({ x: left, y: 26, scale: 166 / MUD }, () => drawPatch(pen, patches[0]));
    pen.text(`${rules.catchPerRound(patches).toFixed(0)} shrimps each`, left + 83, 207, { colour, size: 14, bold: true, align: "center" });
    pen.text("in 2 minutes, on average", left + 83, 224, { size: 12, colour: "muted", align: "center" });
  });
  pen.box(0, 242, 340, 4, { fill: "faint" }, 2);
  pen.box(0, 242, (340 * ticksLeft) / rules.WATCH, 4, { fill: "green" }, 2);
}

/** @type {(pen: Pen, state: State) => void} */
function drawChart(pen, { rounds, flocks, chosen, watching, ticksLeft }) {
  const most = Math.max(50, ...rounds.map(({ caught }) => caught + 6));
  /** @type {[number, string][]} Until the curves come, the rounds are spaced to suit their bars. */
  const places = rules.ROUNDS.map((birds, k) => [watching ? birds : [2.3, 8.3, 16][k], String(birds)]);
  const { x, y, curve } = pen.axes(
    { from: 0, to: 20, ticks: watching ? rules.FLOCKS : places, label: `Birds on the patch (${rules.METRES ** 2} m²)` },
    { from: 0, to: most, ticks: [0, 10, 20, 30, 40, 50], label: "Shrimps each, in 2 minutes" },
    { top: 12 },
  );
  /** @type {(middle: number, width: number, caught: number, colour: Colour, name: string) => void} */
  function bar(middle, width, caught, colour, name) {
    pen.box(middle - width / 2, y(caught), width, y(0) - y(caught), { fill: colour, alpha: watching ? 0.35 : 0.85 });
    if (watching) return;
    pen.text(caught.toFixed(0), middle, y(caught) - 8, { colour, bold: true, align: "center", halo: true });
    pen.text(name, middle, y(caught) - 22, { colour, size: 12, align: "center", halo: true });
  }
  rounds.forEach(({ birds, caught, others, computerTicks }, k) => {
    const [middle, shift] = [x(places[k][0]), watching || birds === 1 ? 0 : 25];
    bar(middle - shift, watching ? 14 : 42, caught, "green", computerTicks ? "computer" : "you");
    if (shift) bar(middle + shift, 42, others, "muted", "others");
  });
  if (!watching) return;
  pen.box(178, 24, 14, 14, { fill: "green", alpha: 0.35 });
  pen.text(rounds.some((round) => round.computerTicks) ? "the green bird" : "your three rounds", 198, 32, { colour: "green" });
  for (const { rule, colour, dash } of KINDS) {
    const shown = flocks.filter(({ seen }) => seen || !ticksLeft);
    /** @type {Point[]} */
    const points = shown.map((each) => [each.birds, rules.catchPerRound(each[rule])]);
    curve(points, { stroke: colour, width: 2, dash });
    for (const [birds, caught] of points) {
      const radius = birds === flocks[chosen].birds ? 5.5 : 3;
      pen.box(x(birds) - radius, y(caught) - radius, 2 * radius, 2 * radius, { fill: colour }, rule === "steering" ? radius : 0);
    }
    const [birds, caught] = points[points.length - 1];
    pen.text(rule, x(birds) + 10, y(caught), { colour, bold: true, halo: true });
  }
}

/** @param {Round} round */
function score({ caught, ticks, computerTicks }) {
  return `${!computerTicks ? "you" : computerTicks === ticks ? "the computer" : "you and the computer"} caught ${caught}`;
}

/** @param {State} state */
function interval({ rounds, watching, ticksLeft }) {
  if (watching || ticksLeft) return null;
  const round = rounds[rounds.length - 1];
  const coming = rules.ROUNDS[rounds.length];
  const result = round.birds === 1 ? `Alone, ${score(round)}.` : `This time ${score(round)}. The others walked straight on, and averaged ${round.others.toFixed(0)}.`;
  if (coming) return `${result} Next, share the mud with ${coming - 1} other birds.`;
  return `${result} Next, watch whole flocks: what if every bird steered?`;
}

/** @param {State} state */
function ending({ rounds, flocks, watching, ticksLeft }) {
  if (!watching || ticksLeft) return null;
  const round = rounds[rounds.length - 1];
  const crowd = flocks[rules.FLOCKS.indexOf(round.birds)];
  const [alone, straight, steering] = [flocks[0].straight, crowd.straight, crowd.steering].map((each) => Math.round(rules.catchPerRound(each)));
  return (
    `No bird fought, yet trails cut a straight walker's catch from ${alone} alone to ${straight} among ${round.birds} birds. ` +
    `If all of them steer, each gets ${steering}; among straight walkers, ${score(round)} (partly luck).`
  );
}

/** @type {Game<State>} */
const game = {
  title: "Find the shrimps.",
  how: "Steer the green bird by tap, drag or arrow keys. Shrimps hide as birds pass, which leaves grey trails. Time is sped up.",
  start: rules.start, step: rules.step, computer: rules.computer, next: rules.next, trials: rules.trials, interval, ending,
  drags: true,
  point({ patch, watching }, across, down) {
    const { x, y } = placeOf(patch.birds[0]);
    // A finger on the bird itself would make it spin.
    if (!watching && Math.hypot(across - x, down - y) > 5) rules.face(patch.birds[0], across - x, down - y);
  },
  steer: ({ patch }, right, down) => rules.face(patch.birds[0], right, down),
  controls: [
    {
      label: "Birds",
      shown: (state) => state.watching,
      min: 0, max: rules.FLOCKS.length - 1, step: 1,
      get: (state) => state.chosen,
      set: rules.choose,
      words: ({ chosen }) => `${rules.FLOCKS[chosen]} (${rules.perHectare(rules.FLOCKS[chosen]).toLocaleString("en-GB")}/ha)`,
    },
  ],
  panels: [
    {
      alt: "A square of mud with shrimps at its surface. Each redshank leaves a grey trail, in which the shrimps have hidden.",
      draw: (pen, state) => (state.watching ? drawFlocks : drawRound)(pen, state),
    },
    { alt: "The catch against the number of birds: in each round, and then in flocks that walk straight and flocks that steer.", draw: drawChart },
  ],
  status({ rounds, watching, ticksLeft }) {
    if (watching) return ticksLeft ? "Move the slider to fill in the chart." : "Move the slider to see each flock.";
    const [{ birds }, seconds] = [rounds[rounds.length - 1], Math.ceil(ticksLeft * rules.REDSHANK.time_step)];
    return `Round ${rounds.length} of ${rules.ROUNDS.length}: ${birds === 1 ? "alone" : `${birds} birds`}. ${seconds} s left.`;
  },
};

export default game;
