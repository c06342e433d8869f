// The disc hunt's drawing, controls and words.
import * as rules from "./rules.js";

/** @import {Game} from "../../book/game/frame.js" */
/** @import {Colour, Pen, Point} from "../../book/game/pen.js" */
/** @import {Doing, Round, State} from "./rules.js" */

const { CEILING, ROUNDS, SECONDS, TABLE } = rules;
const [LEFT, TOP] = [14, 40];
const LONE_ROUNDS = ROUNDS.filter(({ hunters }) => hunters === 1).length;
// A right hand, with the tip of its first finger at the origin.
const HAND = "M-3 2a3 3 0 0 1 6 0v9q4-3 6 1q4-2 5 2q4-1 4 3v7q0 5-3 9h-14q-3-3-9-12q-2-4 1-5q2 0 4 4z";
/** Each use of time has its own height in the bar, as well as its colour. @type {[Doing, string, Colour, number][]} */
const USES = [["search", "searching", "sky", 6], ["disc", "picking up", "orange", 18], ["bump", "bumped", "red", 12]];

/** @type {(rival: number) => number} */
const seat = (rival) => 35 + 30 * rival;
/** @type {(count: number) => string} */
const discs = (count) => `${count} disc${count === 1 ? "" : "s"}`;
/** @type {(round: Round) => string} */
const company = ({ hunters }) => (hunters > 1 ? `${hunters - 1} rivals` : "alone");
/** @type {(rounds: Round[]) => number} */
const total = (rounds) => rounds.reduce((sum, { caught }) => sum + caught, 0);
/** @type {(rounds: Round[]) => string} */
const who = (rounds) => (rounds.every((x) => x.byComputer) ? "The computer" : rounds.some((x) => x.byComputer) ? "You and the computer" : "You");
/** @type {(rounds: Round[], doing: Doing) => number} */
const secondsOf = (rounds, doing) => Math.round(10 * rules.secondsOf(rounds, doing)) / 10;
/** @type {(state: State) => Round} */
const lastRound = (state) => state.done[state.done.length - 1];

/** @type {(pen: Pen, x: number, y: number, bumping: boolean) => void} */
function drawRival(pen, x, y, bumping) {
  pen.at({ x, y }, () => {
    pen.path("M-13 20q0-11 13-11t13 11z", { fill: bumping ? "red" : "pink" });
    pen.circle(0, 0, 9, { fill: "sand", stroke: "muted", width: 1 });
    pen.path("M-9-4h18v5h-18zM9-2l4-3v7z", { fill: "ink" });
    pen.path("M-2.5 5h5", { stroke: "muted", width: 1 });
  });
}

/** The player's hand, and whatever has stopped it. @type {(pen: Pen, state: State, hunting: boolean) => void} */
function drawHand(pen, { finger: [x, y], round: { ahead, spells } }, hunting) {
  const stop = hunting && ahead.search <= 0 ? ahead.what : null;
  if (stop === "bump") {
    const [dx, dy] = [seat(ahead.rival) - LEFT - x, -6 - y];
    const turn = Math.atan2(dy, dx) - Math.PI / 2;
    pen.at({ x, y, turn }, () => {
      pen.line([[0, Math.min(26, Math.hypot(dx, dy))], [0, Math.hypot(dx, dy)]], { stroke: "red", width: 9 });
      pen.at({ x: -3, y: 3, scale: 0.8 }, () => pen.path(HAND, { fill: "sand", stroke: "red" }));
    });
  }
  if (stop === "disc") pen.circle(x, y, 9, { fill: "orange", stroke: "ink", width: 1 });
  if (stop) pen.arc(x, y, 13, ahead.pause / (stop === "disc" ? rules.HANDLING : rules.BUMP), { stroke: stop === "disc" ? "ink" : "red", width: 2.5 });
  pen.at({ x, y }, () => pen.path(HAND, { fill: "paper", stroke: "blue", width: 2 }));
  const spell = spells.at(-1);
  const words = stop === "disc" ? "picking up" : stop ? "bump!" : spell?.doing === "rest" && spell.seconds > 0.3 ? "keep moving" : "";
  const side = x > TABLE.width - 115 ? -1 : 1;
  const colour = stop === "bump" ? "red" : "ink";
  pen.text(words, x + 20 * side, Math.max(y - 4, 4), { align: side > 0 ? "left" : "right", bold: true, halo: true, colour });
}

/** A round's time, from left to right. @type {(pen: Pen, round: Round) => void} */
function drawTime(pen, round) {
  const perSecond = TABLE.width / Math.max(SECONDS, round.time);
  pen.box(LEFT, 223, TABLE.width, 2, { fill: "faint" });
  let x = LEFT;
  for (const { doing, seconds } of round.spells) {
    const [, , fill, height] = USES.find(([use]) => use === doing) ?? ["rest", "", "muted", 2];
    pen.box(x, 225 - height, seconds * perSecond, height, { fill });
    x += seconds * perSecond;
  }
  USES.slice(0, round.hunters > 1 ? 3 : 2).forEach(([doing, words, fill, height], i) => {
    pen.box(118 * i, 247 - height, 7, height, { fill });
    pen.text(`${words} ${secondsOf([round], doing)} s`, 10 + 118 * i, 241, { size: 12 });
  });
}

/** @type {(pen: Pen, state: State) => void} */
function drawScene(pen, state) {
  const { round } = state;
  const hunting = round.time > 0 && !rules.over(state);
  const bumper = hunting && round.ahead.search <= 0 && round.ahead.what === "bump" ? round.ahead.rival : -1;
  for (let rival = 0; rival < round.hunters - 1; rival++) drawRival(pen, seat(rival), 12, rival === bumper);
  const heading = hunting ? "Blindfold on, discs shuffled" : `${state.between ? "Next: " : ""}${round.discs} discs, and no rivals`;
  if (round.hunters === 1) pen.text(heading, 170, 16, { align: "center", size: 15, bold: true });
  pen.box(LEFT - 10, TOP - 8, TABLE.width + 20, TABLE.height + 26, { fill: hunting ? "faint" : "sand", stroke: "muted", width: 1 }, 8);
  pen.at({ x: LEFT, y: TOP }, () => {
    if (hunting) {
      pen.line(state.trail, { stroke: "paper", width: 4, alpha: 0.7 });
      for (const { time, place } of round.rivalFinds) {
        const left = 1 - (round.time - time) / rules.HANDLING;
        if (left > 0 && left < 1) pen.circle(...place, 4, { fill: "pink", alpha: left });
      }
    } else for (const [x, y] of round.scatter) pen.circle(x, y + (10 * y) / TABLE.height, 2.2, { fill: "orange" });
    if (!state.between && !rules.over(state)) pen.within(-LEFT, -TOP, 340, TOP + TABLE.height + 18, () => drawHand(pen, state, hunting));
    if (!state.between && !round.time) {
      pen.box(76, 14, 160, 28, { fill: "paper", stroke: "muted", width: 1 }, 14);
      pen.text("Drag here to hunt", TABLE.width / 2, 28, { align: "center", bold: true, size: 14 });
    }
  });
  drawTime(pen, state.between ? lastRound(state) : round);
}

/** @type {(pen: Pen, state: State) => void} */
function drawChart(pen, state) {
  const { round, done } = state;
  const chart = pen.axes(
    { from: 0, to: 850, ticks: [50, 200, 400, 600, 800], label: "Discs on the table" },
    { from: 0, to: CEILING + 1, ticks: [0, 6, 12, 18, 24], label: `Discs caught in ${SECONDS} s` },
    { left: 42 },
  );
  /** @type {(x: number, y: number, alone: boolean) => void} */
  const mark = (x, y, alone) =>
    (alone ? pen.circle(x, y, 5, { fill: "blue" }) : pen.box(x - 4, y - 4, 8, 8, { fill: "red", stroke: "paper", width: 1 }));
  if (done.length >= LONE_ROUNDS) {
    const { a, c } = rules.fitted(done);
    /** @type {(P: number) => Point[]} */
    const curve = (P) => Array.from({ length: 86 }, (_, i) => [10 * i, SECONDS * rules.feedingRate(10 * i, P, a, c)]);
    chart.curve([[0, CEILING], [850, CEILING]], { stroke: "muted", dash: [2, 3] });
    pen.text("the limit: always picking up", 48, chart.y(CEILING) + 10, { size: 12, colour: "muted" });
    pen.text("Curves: best fit", 326, chart.y(1.8), { size: 12, align: "right", colour: "muted" });
    chart.curve(curve(1), { stroke: "blue", width: 2 });
    if (rules.over(state)) chart.curve(curve(round.hunters), { stroke: "red", width: 2, dash: [6, 4] });
  }
  mark(48, 12, true);
  pen.text("alone", 57, 12, { colour: "blue", bold: true });
  if (round.hunters > 1) mark(110, 12, false);
  if (round.hunters > 1) pen.text("among rivals", 119, 12, { colour: "red", bold: true });

  // A guess stays in view until the next is made.
  const guessed = state.between && round.guess === null ? lastRound(state) : round;
  if (guessed.guess !== null) {
    pen.circle(chart.x(guessed.discs), chart.y(guessed.guess), 8, { stroke: "ink", dash: [3, 2] });
    pen.circle(243, 12, 7, { stroke: "ink", dash: [3, 2] });
    pen.text("your guess", 255, 12);
  }
  for (const { discs, caught, hunters, time } of [...done, round]) if (time) mark(chart.x(discs), chart.y(caught), hunters === 1);
}

/** @type {(state: State) => string | null} */
function interval(state) {
  if (!state.between) return null;
  const { round } = state;
  const last = lastRound(state);
  const result = `${who([last])} caught ${discs(last.caught)}${last.guess === null ? "" : `; you guessed ${last.guess}`}.`;
  const coming = round.hunters > last.hunters
    ? `Now ${company(round)} join in, at ${discs(round.discs)}. They bump you, but never use the discs up.`
    : `Next there are ${round.discs}, four times as many.`;
  return `${result} ${coming} Guess the catch, then go on.`;
}

/** @type {(state: State) => string | null} */
function ending(state) {
  if (!rules.over(state)) return null;
  const [alone, crowded] = [state.done.slice(0, LONE_ROUNDS), state.done.slice(LONE_ROUNDS)];
  const [few, many] = [alone[0], alone[LONE_ROUNDS - 1]];
  const rested = rules.secondsOf(state.done, "rest") / (SECONDS * ROUNDS.length);
  if (rested > 0.3) {
    return `${who(state.done)} caught ${discs(total(state.done))}, but the finger was still for ${Math.round(100 * rested)}% of the time. `
      + "Keep it moving, or let the computer play, to see what limits a busy hunter.";
  }
  const catches = `${who(state.done)} caught ${few.caught} among ${few.discs} discs and ${many.caught} among ${many.discs}`;
  const totals = `from ${total(alone)} to ${total(crowded)}`;
  const verdict = total(crowded) < total(alone) ? `and the total fell ${totals} (luck counts too)` : `but luck or effort took the total ${totals}`;
  return `${catches}: picking up takes time, so no one can pass ${CEILING}. `
    + `Then rivals' bumps wasted ${secondsOf(crowded, "bump")} s, ${verdict}.`;
}

/** @type {Game<State>} */
export default {
  title: "The disc hunt.",
  how: "Feel for discs in a blindfold. Drag or use the arrow keys, and keep moving.",
  start: rules.start,
  step: rules.step,
  // Its sweeps are chosen within a step, each as the last one ends.
  computer: () => {},
  controls: [
    {
      label: "Your guess", min: 0, max: CEILING + 1, step: 1,
      shown: (state) => state.between,
      get: (state) => state.round.guess ?? 0,
      set: (state, value) => void (state.round.guess = value),
      words: ({ round }) => (round.guess === null ? "none yet" : discs(round.guess)),
    },
  ],
  point: (state, x, y) => rules.point(state, x - LEFT, y - TOP),
  drags: true,
  steer: rules.steer,
  panels: [
    { alt: "A table of discs, which are hidden during the hunt, and your hand. A bar below shows how your time was spent.", draw: drawScene },
    { alt: "Your catch in each round against the discs on the table, alone and among rivals, with fitted curves.", draw: drawChart },
  ],
  status: (state) => {
    const { round, done, between } = state;
    const plan = `${discs(round.discs)}, ${company(round)}`;
    return between ? `Next: ${plan}` : `${Math.min(done.length + 1, ROUNDS.length)} of ${ROUNDS.length}: ${plan}. Caught ${round.caught}`;
  },
  interval,
  next: rules.next,
  ending,
  trials: rules.trials,
};
