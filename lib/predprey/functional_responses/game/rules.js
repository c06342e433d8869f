// Holling's disc hunt: H2 alone, and BD among rivals (Skalski's eqs. 1 and 2).
//
// A moving finger finds discs at the rate aN, and stops for h at each. It is bumped at random, and so loses c(P − 1) seconds
// for each second of search. A finger at rest meets nothing. The values are the lesson's stand-ins, with an hour played in 2 s.
// Simplified: discs are replaced and shuffled all the time, so no place is better than another, and none runs down (no eq. 5).
// A bump stops only the hunter who is bumped. Rivals never rest.

/** @import {Chance} from "../../book/game/chance.js" */
/** @typedef {[number, number]} Point */
/** @typedef {"search" | "disc" | "bump" | "rest"} Doing */
/** @typedef {{what: "disc" | "bump", search: number, pause: number, rival: number}} Meeting The seconds left before it, and of it. */
/** @typedef {ReturnType<typeof layTable>} Round */
/** @typedef {ReturnType<typeof start>} State */

export const CAPTURE_RATE = 0.01; // a, per second
export const HANDLING = 0.5; // h, seconds
export const INTERFERENCE = 0.1; // c, per rival
export const BUMP = 0.5; // seconds lost at each
export const SECONDS = 12; // in a round, which runs on until the hand is free
export const CEILING = SECONDS / HANDLING;
export const ROUNDS = [1, 11].flatMap((hunters) => [50, 200, 800].map((discs) => ({ discs, hunters })));
export const TABLE = { width: 312, height: 144 };
const SPEED = 150; // of the finger, in the table's units a second
const GET_READY = 2; // seconds for which a round waits for the first move
// Rivals are already at work, so that the start of a round gives them no advantage.
const HEAD_START = 10;

/** @type {(chance: Chance) => Point} */
const anywhere = (chance) => [chance.uniform() * TABLE.width, chance.uniform() * TABLE.height];

/** What a searching hunter will meet next. @type {(discs: number, hunters: number, chance: Chance) => Meeting} */
function meet(discs, hunters, chance) {
  const finds = CAPTURE_RATE * discs;
  const bumps = (INTERFERENCE * (hunters - 1)) / BUMP;
  const search = chance.exponential() / (finds + bumps);
  const what = chance.uniform() * (finds + bumps) < finds ? "disc" : "bump";
  return { what, search, pause: what === "disc" ? HANDLING : BUMP, rival: Math.floor(chance.uniform() * (hunters - 1)) };
}

/** @param {{discs: number, hunters: number}} plan @param {Chance} chance */
function layTable({ discs, hunters }, chance) {
  /** @type {{time: number, place: Point}[]} */
  const rivalFinds = [];
  for (let rival = 1; rival < hunters; rival++) {
    for (let time = -HEAD_START; time < SECONDS + HANDLING + BUMP; ) {
      const { what, search, pause } = meet(discs, hunters, chance);
      if (what === "disc" && time + search >= 0) rivalFinds.push({ time: time + search, place: anywhere(chance) });
      time += search + pause;
    }
  }
  return {
    discs, hunters, rivalFinds,
    scatter: Array.from({ length: discs }, () => anywhere(chance)),
    ahead: meet(discs, hunters, chance),
    wait: GET_READY, time: 0, byComputer: false,
    /** @type {number[]} */ finds: [], // when the player touched each disc
    get caught() { return this.finds.length; },
    /** @type {number | null} */ guess: null,
    /** @type {{doing: Doing, seconds: number}[]} */ spells: [],
  };
}

/** @param {Chance} chance */
export function start(chance) {
  return {
    round: layTable(ROUNDS[0], chance),
    /** @type {Round[]} */ done: [],
    between: false,
    /** @type {Point} */ finger: [TABLE.width / 2, TABLE.height / 2],
    /** @type {Point | null} */ target: null,
    /** @type {Point} */ arrows: [0, 0],
    /** @type {Point[]} */ trail: [],
  };
}

/** @type {(state: State) => boolean} */
export const over = (state) => state.done.length === ROUNDS.length;

/** @type {(state: State) => void} */
export function next(state) {
  Object.assign(state, { between: false, target: null, trail: [] });
}

/** Send the finger towards a place. @type {(state: State, x: number, y: number) => void} */
export function point(state, x, y) {
  state.target = [Math.min(Math.max(x, 0), TABLE.width), Math.min(Math.max(y, 0), TABLE.height)];
}

/** @type {(state: State, right: number, down: number) => void} */
export function steer(state, right, down) {
  Object.assign(state, { arrows: [right, down], target: null });
}

/** Where the arrow keys lead: to an edge, and then along it. @type {(state: State) => Point | null} */
function edgeAhead({ finger, arrows }) {
  const room = [TABLE.width, TABLE.height].map((size, i) => (arrows[i] > 0 ? size - finger[i] : -arrows[i] * finger[i]));
  const [right, down] = arrows.map((way, i) => (room[i] > 1e-6 ? way : 0));
  const run = Math.min(right ? room[0] : Infinity, down ? room[1] : Infinity);
  return right || down ? [finger[0] + right * run, finger[1] + down * run] : null;
}

/** Move towards the target for at most so long, and return the time taken. @type {(state: State, target: Point, seconds: number) => number} */
function sweep(state, target, seconds) {
  const [x, y] = state.finger;
  const needed = Math.hypot(target[0] - x, target[1] - y) / SPEED;
  const share = needed <= seconds ? 1 : seconds / needed;
  state.finger = [x + share * (target[0] - x), y + share * (target[1] - y)];
  state.trail.push(state.finger);
  if (share === 1) state.target = null;
  return Math.min(needed, seconds);
}

/**
 * Play from one event to the next. The computer sweeps at random, and never rests.
 * @type {(state: State, seconds: number, chance: Chance, byComputer: boolean) => void}
 */
export function step(state, seconds, chance, byComputer) {
  const { round } = state;
  round.byComputer ||= byComputer;
  while (seconds > 0) {
    const { ahead } = round;
    state.target ??= byComputer ? anywhere(chance) : edgeAhead(state);
    if (state.target) round.wait = 0;
    if (round.wait > 0) {
      [round.wait, seconds] = [round.wait - seconds, seconds - round.wait];
      continue;
    }
    const doing = ahead.search <= 0 ? ahead.what : state.target ? "search" : "rest";
    let spent = Math.min(seconds, ahead.search <= 0 ? ahead.pause : SECONDS - round.time);
    if (ahead.search <= 0) ahead.pause -= spent;
    else if (state.target) {
      spent = sweep(state, state.target, Math.min(spent, ahead.search));
      ahead.search -= spent;
    }
    [round.time, seconds] = [round.time + spent, seconds - spent];
    if (round.spells.at(-1)?.doing !== doing) round.spells.push({ doing, seconds: 0 });
    round.spells[round.spells.length - 1].seconds += spent;

    if (ahead.pause <= 0) {
      if (ahead.what === "disc") round.finds.push(round.time - HANDLING);
      round.ahead = meet(round.discs, round.hunters, chance);
    }
    if (round.time >= SECONDS && round.ahead.search > 0) {
      state.done.push(round);
      state.between = !over(state);
      if (state.between) state.round = layTable(ROUNDS[state.done.length], chance);
      return;
    }
  }
}

/** @type {(rounds: Round[], doing: Doing) => number} */
export const secondsOf = (rounds, doing) => rounds.flatMap(({ spells }) => spells).reduce((sum, x) => sum + (x.doing === doing ? x.seconds : 0), 0);

/** Eq. 2, in discs a second. With one hunter it is eq. 1. @type {(N: number, P: number, a: number, c: number) => number} */
export const feedingRate = (N, P, a, c) => (a * N) / (1 + a * HANDLING * N + c * (P - 1));

/** Least squares, with h known: a from the lone rounds, and then c from the others. @param {Round[]} rounds */
export function fitted(rounds) {
  /** @type {(some: Round[], most: number, rate: (round: Round, value: number) => number) => number} */
  function best(some, most, rate) {
    const values = Array.from({ length: 401 }, (_, i) => most * (i / 400) ** 3);
    const misses = values.map((value) => some.reduce((sum, round) => sum + (round.caught - round.time * rate(round, value)) ** 2, 0));
    return values[misses.indexOf(Math.min(...misses))];
  }
  const a = best(rounds.filter(({ hunters }) => hunters === 1), 0.1, ({ discs }, a) => feedingRate(discs, 1, a, 0));
  return { a, c: best(rounds.filter(({ hunters }) => hunters > 1), 20, ({ discs, hunters }, c) => feedingRate(discs, hunters, a, c)) };
}

/**
 * Rows for `predprey fit`, whose `eaten` is the catch of all the hunters together. It would query a second column headed "caught".
 * Each round gives a row for each of its thirds, since six rows are too few for AICc to compare models.
 * @param {State} state
 */
export function trials(state) {
  return state.done.flatMap(({ discs, hunters, finds, rivalFinds, time, byComputer }) =>
    [0, 1, 2].map((third) => {
      const during = (/** @type {number} */ moment) => Math.floor((3 * moment) / time) === third;
      const own = finds.filter(during).length;
      return {
        prey: discs,
        predators: hunters,
        eaten: own + rivalFinds.filter((find) => during(find.time)).length,
        duration_s: time / 3,
        supply: "replaced",
        handled_by_player: own,
        player: byComputer ? "computer" : "you",
      };
    }),
  );
}
