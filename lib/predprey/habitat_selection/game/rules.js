// The player places the predators of Morris (2004), and his two prey choose their habitats in reply.
// The values are the Comins–Hassell control's. Prey move by the library's rule, "improve", until none wants to.
// Simpler than the paper: no one breeds and there are no good or bad years, so every hunt starts with the same totals.
// A hunt's catch is the number eaten in one generation. No habitat ever runs out of either prey.

/** @import {Chance} from "../../book/game/chance.js" */
/** @typedef {number[][]} Mice Numbers by habitat (wood, meadow) and then by kind (orange, grey). */
/** @typedef {{owls: number, orange: number, grey: number}} Count Numbers in the wood. */
/** @typedef {Count & {caught: number, byComputer: boolean}} Hunt */
/** @typedef {{owls: number, mice: Mice, atRest: boolean, flight: number, ticks: number, spare: number, first: Count, hunts: Hunt[]}} State */

// The wood is the paper's A and the meadow its B. Each pair is for orange and grey mice, its prey 1 and 2.
// lambda: young per mouse; K: mice; alpha: mice per rival; a: per owl per generation; Th: generations.
export const HABITATS = [
  { lambda: [3.6, 1.2], K: [200, 175], alpha: [0.1, 0.15], a: 0.009, Th: [0.055, 0.05] },
  { lambda: [1.2, 2.4], K: [150, 200], alpha: [0.125, 0.125], a: 0.008, Th: [0.056, 0.06] },
];
export const OWLS = 27; // as the paper's runs begin
export const MICE = [230, 215]; // the means of its Table 2
export const FLOCK = 3; // owls that move together
export const HUNTS = 8;
export const TICKS_PER_HUNT = 48;
const TICK = 1 / 8; // seconds, in which one mouse of each kind may move
const FLIGHT = 5; // ticks for which the mice wait, so that the player sees the owls land first
// The computer's first tries, as owls in the wood. It begins by going where the mice are.
const TRIES = [27, 3, 21, 9, 18, 15];

/** The attacks that one mouse expects (the paper's eq. 1). @type {(place: number, mice: number[], owlsInWood: number) => number} */
function risk(place, [orange, grey], owlsInWood) {
  const { a, Th } = HABITATS[place];
  return (a * (place ? OWLS - owlsInWood : owlsInWood)) / (1 + a * (Th[0] * orange + Th[1] * grey));
}

/** Log growth per head, which rises with fitness. @type {(place: number, kind: number, mice: number[], owlsInWood: number) => number} */
function prospect(place, kind, mice, owlsInWood) {
  const { lambda, K, alpha } = HABITATS[place];
  const crowd = mice[kind] + alpha[kind] * mice[1 - kind];
  return Math.log(lambda[kind]) * (1 - crowd / K[kind]) - risk(place, mice, owlsInWood);
}

/**
 * What one mouse would gain by moving: positive to the meadow, negative to the wood, and 0 if it would gain nothing.
 * @type {(mice: Mice, kind: number, owls: number) => number}
 */
export function pull(mice, kind, owls) {
  const now = mice.map((here, place) => prospect(place, kind, here, owls));
  const [home, away] = now[0] > now[1] ? [1, 0] : [0, 1];
  const joined = mice[away].map((number, each) => number + Number(each === kind));
  return (away - home) * Math.max(0, prospect(away, kind, joined, owls) - now[home]);
}

/** One mouse moves, if it gains. @type {(mice: Mice, kind: number, owls: number) => boolean} */
function moves(mice, kind, owls) {
  const way = Math.sign(pull(mice, kind, owls));
  mice[0][kind] -= way;
  mice[1][kind] += way;
  return way !== 0;
}

/** Each kind takes a turn. Returns whether any mouse moved. @type {(mice: Mice, order: number[], owls: number) => boolean} */
const round = (mice, order, owls) => order.map((kind) => moves(mice, kind, owls)).includes(true);

/** @type {(owls: number) => Mice} */
function settled(owls) {
  const mice = [MICE.map((total) => Math.ceil(total / 2)), MICE.map((total) => Math.floor(total / 2))];
  while (round(mice, [0, 1], owls));
  return mice;
}

/** @type {(mice: Mice, owls: number) => number} */
const caught = (mice, owls) => mice.reduce((sum, here, place) => sum + (here[0] + here[1]) * (1 - Math.exp(-risk(place, here, owls))), 0);

/** @type {<T extends {caught: number}>(hunts: T[]) => T} */
export const bestOf = (hunts) => hunts.reduce((best, hunt) => (hunt.caught > best.caught ? hunt : best));

/** The split that catches most, once the mice have answered it. */
export function optimum() {
  const splits = Array.from({ length: OWLS / FLOCK + 1 }, (_, flocks) => flocks * FLOCK);
  return bestOf(splits.map((owls) => ({ owls, caught: caught(settled(owls), owls) })));
}

/** The orange mice that the wood would gain by crowding alone, if one grey mouse were carried there (the paper's eq. 8). */
export function rivalry() {
  const [wood, meadow] = HABITATS.map(({ lambda, K }) => Math.log(lambda[0]) / K[0]);
  return -(wood * HABITATS[0].alpha[0] + meadow * HABITATS[1].alpha[0]) / (wood + meadow);
}

/** @type {(owls: number, mice: Mice) => Count} */
const count = (owls, [[orange, grey]]) => ({ owls, orange, grey });

/** Every owl starts in the meadow. @returns {State} */
export function start() {
  const mice = settled(0);
  return { owls: 0, mice, atRest: true, flight: 0, ticks: 0, spare: 0, first: count(0, mice), hunts: [] };
}

/** @type {(state: State) => boolean} */
export const over = (state) => state.hunts.length === HUNTS;

/** Send a flock to the wood (0) or the meadow (1). @type {(state: State, place: number) => void} */
export function send(state, place) {
  const owls = state.owls + (place ? -FLOCK : FLOCK);
  if (owls >= 0 && owls <= OWLS) Object.assign(state, { owls, atRest: false, flight: FLIGHT });
}

/** @type {(state: State, seconds: number, chance: Chance, byComputer: boolean) => void} */
export function step(state, seconds, chance, byComputer) {
  state.spare += seconds;
  if (state.spare < TICK) return;
  state.spare -= TICK;
  state.ticks += 1;
  const { mice, owls } = state;
  state.flight = Math.max(0, state.flight - 1);
  if (state.flight) return;
  // One of the three species goes first, and the others follow in turn. So grey mice lead orange ones a third of the time.
  if (!state.atRest) state.atRest = !round(mice, Math.floor(3 * chance.uniform()) === 1 ? [1, 0] : [0, 1], owls);
  // As in the paper, all the moving is done before anyone is counted or eaten.
  if (state.ticks >= TICKS_PER_HUNT && state.atRest) {
    state.hunts.push({ ...count(owls, mice), caught: caught(mice, owls), byComputer });
    state.ticks = 0;
  }
}

/** Try several splits, and then keep the best. @type {(state: State) => void} */
export function computer(state) {
  const wanted = TRIES[state.hunts.length] ?? bestOf(state.hunts).owls;
  while (state.ticks >= TICKS_PER_HUNT / 6 && state.owls !== wanted) send(state, Number(wanted < state.owls));
}

/** @type {(state: State) => Record<string, string | number>[]} */
export const trials = (state) =>
  state.hunts.map((hunt, index) => ({
    hunt: index + 1,
    player: hunt.byComputer ? "computer" : "you",
    owls_in_wood: hunt.owls,
    owls_in_meadow: OWLS - hunt.owls,
    orange_mice_in_wood: hunt.orange,
    orange_mice_in_meadow: MICE[0] - hunt.orange,
    grey_mice_in_wood: hunt.grey,
    grey_mice_in_meadow: MICE[1] - hunt.grey,
    mice_caught: hunt.caught,
  }));
