// The redshank of Stillman et al. (2000), with the paper's values, on a patch 10 m wide whose edges wrap round.
// It differs from the paper in three ways. The patch is small, so a bird soon meets its own trail. A round is short.
// And the player's bird may turn at any moment, among birds that walk straight: the paper's flocks all keep one rule.

/** @import {Chance} from "../../book/game/chance.js" */
/**
 * A place is in metres, a heading (dx, dy) has length 1, and times are in ticks. Each cell hides at one tick and returns at another.
 * @typedef {{x: number, y: number, dx: number, dy: number, steers: boolean, searchesFrom: number, caught: number}} Bird
 * @typedef {{now: number, birds: Bird[], hides: Int32Array, returns: Int32Array}} Patch
 * @typedef {{birds: number, caught: number, others: number, ticks: number, computerTicks: number}} Round
 * @typedef {{birds: number, seen: boolean, straight: Patch[], steering: Patch[]}} Flocks
 * @typedef {{patch: Patch, rounds: Round[], flocks: Flocks[], chosen: number, watching: boolean, ticksLeft: number, owed: number}} State
 */

export const REDSHANK = {
  encounter_rate: 0.5, // per s
  handling_time: 0.7, // s
  speed: 0.23, // m/s
  response_distance: 0.6, // m
  response_time: 5, // s
  recovery_rate: 0.0041, // per s
  time_step: 0.1, // s, in a tick
};
export const KNOWLEDGE_DISTANCE = 0.75; // m
export const CELL = 0.5; // m
export const SIDE = 20; // cells
export const METRES = SIDE * CELL;

/** @param {number} seconds */
const ticks = (seconds) => Math.round(seconds / REDSHANK.time_step);
export const ROUNDS = [1, 4, 10]; // birds on the patch
export const FLOCKS = [1, 2, 4, 7, 10, 15];
export const ROUND = ticks(120);
export const WATCH = ticks(150);
export const SETTLING = ticks(1000); // for the trails to build up, before any catch counts
const TIME_LAPSE = 6; // seconds on the mud for each second of play
// The flocks of the last part feed out of sight during the rounds, so many times as fast. So no frame waits for them to settle.
const HEAD_START = 5;
const BIRDS_PER_MEAN = 20;

/** The number of the cell in column i and row j, either of which may be just off the patch. @type {(i: number, j: number) => number} */
const cellAt = (i, j) => ((j + SIDE) % SIDE) * SIDE + ((i + SIDE) % SIDE);
/** @type {(x: number, y: number) => number} */
const cellUnder = (x, y) => cellAt(Math.floor(x / CELL), Math.floor(y / CELL));
/** @type {(patch: Patch, cell: number) => boolean} */
export const isDepressed = ({ now, hides, returns }, cell) => hides[cell] <= now && now < returns[cell];

/** Point a bird along a way of any length. @type {(bird: Bird, across: number, down: number) => void} */
export function face(bird, across, down) {
  const distance = Math.hypot(across, down);
  if (distance > 0) [bird.dx, bird.dy] = [across / distance, down / distance];
}

/** Shrimps near a bird notice it. When they will hide and when they will return are both settled at once. @type {(patch: Patch, bird: Bird, chance: Chance) => void} */
function alarm(patch, bird, chance) {
  const [x, y, reach] = [bird.x / CELL - 0.5, bird.y / CELL - 0.5, REDSHANK.response_distance / CELL];
  for (let j = Math.ceil(y - reach); j <= y + reach; j++) {
    for (let i = Math.ceil(x - reach); i <= x + reach; i++) {
      const cell = cellAt(i, j);
      if (patch.now < patch.returns[cell] || (i - x) ** 2 + (j - y) ** 2 > reach ** 2) continue;
      patch.hides[cell] = patch.now + ticks(REDSHANK.response_time);
      patch.returns[cell] = patch.hides[cell] + Math.ceil(chance.exponential() / REDSHANK.recovery_rate / REDSHANK.time_step);
    }
  }
}

/** The paper's optimal turn: to the nearest other vulnerable cell, if the bird can see one. @type {(patch: Patch, bird: Bird) => void} */
function turn(patch, bird) {
  const [x, y, sight] = [bird.x / CELL - 0.5, bird.y / CELL - 0.5, KNOWLEDGE_DISTANCE / CELL];
  let nearest = sight ** 2;
  for (let j = Math.ceil(y - sight); j <= y + sight; j++) {
    for (let i = Math.ceil(x - sight); i <= x + sight; i++) {
      const [cell, square] = [cellAt(i, j), (i - x) ** 2 + (j - y) ** 2];
      if (square > nearest || cell === cellUnder(bird.x, bird.y) || isDepressed(patch, cell)) continue;
      nearest = square;
      face(bird, i - x, j - y);
    }
  }
}

/** @type {(patch: Patch, chance: Chance) => void} */
function tick(patch, chance) {
  const stride = REDSHANK.speed * REDSHANK.time_step;
  for (const bird of patch.birds) alarm(patch, bird, chance);
  for (const bird of patch.birds) {
    if (patch.now < bird.searchesFrom) continue;
    const here = cellUnder(bird.x, bird.y);
    if (!isDepressed(patch, here) && chance.uniform() < REDSHANK.encounter_rate * REDSHANK.time_step) {
      bird.searchesFrom = patch.now + 1 + ticks(REDSHANK.handling_time);
      if (patch.now >= SETTLING) bird.caught++;
    }
    const ahead = bird.steers ? cellUnder(bird.x + stride * bird.dx, bird.y + stride * bird.dy) : here;
    if (ahead !== here && isDepressed(patch, ahead)) turn(patch, bird);
    bird.x = wrapped(bird.x + stride * bird.dx);
    bird.y = wrapped(bird.y + stride * bird.dy);
  }
  patch.now++;
}

/** @param {number} place */
const wrapped = (place) => (place < 0 ? place + METRES : place >= METRES ? place - METRES : place);

/** @type {(count: number, steers: boolean, chance: Chance) => Patch} */
function freshPatch(count, steers, chance) {
  const birds = Array.from({ length: count }, () => {
    const [x, y, angle] = [METRES, METRES, 2 * Math.PI].map((most) => most * chance.uniform());
    return { x, y, dx: Math.cos(angle), dy: Math.sin(angle), steers, searchesFrom: 0, caught: 0 };
  });
  return { now: 0, birds, hides: new Int32Array(SIDE ** 2), returns: new Int32Array(SIDE ** 2) };
}

/** The player's bird is the first. @type {(birds: number, chance: Chance) => Patch} */
function settledPatch(birds, chance) {
  const patch = freshPatch(birds, false, chance);
  while (patch.now < SETTLING) tick(patch, chance);
  // Slide it all by whole cells, so that the player starts in the middle. On a patch that wraps round, that changes nothing.
  const [i, j] = [patch.birds[0].x, patch.birds[0].y].map((place) => Math.floor(place / CELL) - SIDE / 2);
  for (const times of [patch.hides, patch.returns]) times.set(times.map((_, cell) => times[cellAt((cell % SIDE) + i, Math.floor(cell / SIDE) + j)]));
  for (const bird of patch.birds) [bird.x, bird.y] = [wrapped(bird.x - i * CELL), wrapped(bird.y - j * CELL)];
  return patch;
}

/** @type {(birds: number) => Round} */
const newRound = (birds) => ({ birds, caught: 0, others: 0, ticks: 0, computerTicks: 0 });

/** @type {(chance: Chance) => State} */
export function start(chance) {
  const flocks = FLOCKS.map((birds) => {
    const copies = { length: Math.ceil(BIRDS_PER_MEAN / birds) };
    const [straight, steering] = [false, true].map((steers) => Array.from(copies, () => freshPatch(birds, steers, chance)));
    return { birds, seen: false, straight, steering };
  });
  return { patch: settledPatch(ROUNDS[0], chance), rounds: [newRound(ROUNDS[0])], flocks, chosen: 0, watching: false, ticksLeft: ROUND, owed: 0 };
}

/** @type {(state: State, chance: Chance) => void} */
export function next(state, chance) {
  const birds = ROUNDS[state.rounds.length];
  state.watching = !birds;
  state.ticksLeft = birds ? ROUND : WATCH;
  if (!birds) return choose(state, FLOCKS.indexOf(state.patch.birds.length));
  state.patch = settledPatch(birds, chance);
  state.rounds.push(newRound(birds));
}

/** Look at the flocks of one of the sizes in FLOCKS. @type {(state: State, index: number) => void} */
export function choose(state, index) {
  state.chosen = index;
  state.flocks[index].seen = true;
}

/** In a round the computer steers at each tick. Afterwards it looks at each flock in turn, and ends on the last round's. @param {State} state */
export function computer(state) {
  const index = Math.floor((FLOCKS.length + 1) * (1 - state.ticksLeft / WATCH));
  if (state.watching) choose(state, index < FLOCKS.length ? index : FLOCKS.indexOf(state.patch.birds.length));
}

/** @type {(state: State, seconds: number, chance: Chance, byComputer: boolean) => void} */
export function step(state, seconds, chance, byComputer) {
  state.owed += (seconds * TIME_LAPSE) / REDSHANK.time_step;
  for (; state.owed >= 1 && state.ticksLeft; state.owed--, state.ticksLeft--) {
    for (const { straight, steering } of state.flocks) {
      for (const patch of [...straight, ...steering]) for (let k = state.watching ? 1 : HEAD_START; k; k--) tick(patch, chance);
    }
    if (state.watching) continue;
    const [round, [you, ...others]] = [state.rounds[state.rounds.length - 1], state.patch.birds];
    you.steers = byComputer;
    tick(state.patch, chance);
    Object.assign(round, { caught: you.caught, others: meanCatch(others) });
    round.ticks++;
    if (byComputer) round.computerTicks++;
  }
}

/** @param {Bird[]} birds */
const meanCatch = (birds) => birds.reduce((sum, { caught }) => sum + caught / birds.length, 0);
/** What one bird of these patches catches in the time of a round. @param {Patch[]} patches */
export const catchPerRound = (patches) => (meanCatch(patches.flatMap(({ birds }) => birds)) * ROUND) / (patches[0].now - SETTLING);
/** @param {number} birds On the patch. */
export const perHectare = (birds) => (birds * 10_000) / METRES ** 2;

/** The rounds that are over, and then the flocks. @param {State} state */
export function trials({ rounds, flocks, watching }) {
  /** @type {(player: string, forager: string, birds: number, counted: number, caught: number) => Record<string, string | number>} */
  const row = (player, forager, birds, counted, caught) =>
    ({ player, forager, birds_per_ha: perHectare(birds), counted_s: counted * REDSHANK.time_step, shrimps_per_bird_per_2_min: caught });
  const over = rounds.filter((round) => round.ticks === ROUND);
  return [
    ...over.map(({ birds, caught, computerTicks }) => row(computerTicks ? "computer" : "you", "played bird", birds, ROUND, caught)),
    ...(watching ? flocks : []).flatMap(({ birds, straight, steering }) =>
      Object.entries({ straight, steering }).map(([rule, patches]) =>
        row("computer", `${rule} flocks`, birds, patches[0].now - SETTLING, catchPerRound(patches)))),
  ];
}
