// Grows the quadtree of cells, depth first. src/kernels/quadtree.ts gives the method and the layouts.

import { addLogarithm, isClear, nearDenominator, writeRecord } from "./leaves";
import { multipoleToLocal, shiftLocal, SIZE } from "./multipole";
import { add, at, both, clear, complexReciprocal, copy, get, get2, getInt, mul, set, set2, sub, total } from "./simd";

const SPLIT = 1;
const LEVELS = 30;
const SEPARATION: f64 = 0.36;

// For each level: the disc, the expansions of D, N and S, and how many clusters and logarithms are near.
const discs = memory.data(3 * LEVELS * 8, 16);
const expansions = memory.data(3 * SIZE * LEVELS * 8, 16);
const nearCounts = memory.data(LEVELS * 4);
const logCounts = memory.data(LEVELS * 4);

// The arguments of the running call.
let settings: usize;
let clusterDiscs: usize;
let clusterLinks: usize;
let nodes: usize;
let logs: usize;
// The parts of its `lists`: the present cell's runs and far clusters, then a row for each level.
let runs: usize;
let runsEnd: usize;
let far: usize;
let farCount: i32;
let nearRows: usize;
let logRows: usize;
let rowBytes: i32;

function setInt(base: usize, index: i32, value: i32): void {
  store<i32>(base + 4 * index, value);
}

/** Adds an item to a level's row. */
function push(rows: usize, counts: usize, level: i32, item: i32): void {
  const count = getInt(counts, level);
  setInt(rows + level * rowBytes, count, item);
  setInt(counts, level, count + 1);
}

function expansionOf(level: i32, which: i32): usize {
  return at(expansions, (3 * level + which) * SIZE);
}

/** Sorts a cluster, or its children, into far and near. Near ones also extend the runs. */
function sort(c: i32, level: i32): void {
  const disc = at(discs, 3 * level);
  const own = get(clusterDiscs, 3 * c + 2);
  const reach = own + get(disc, 2);
  const gap = sub(get2(clusterDiscs, 3 * c), get2(disc, 0));
  const child = getInt(clusterLinks, 4 * c + 1);
  if (reach * reach < SEPARATION * SEPARATION * total(mul(gap, gap))) setInt(far, farCount++, c);
  else if (child == 0 || own <= get(disc, 2) / 2) {
    const first = <f64>(6 * getInt(clusterLinks, 4 * c + 2));
    push(nearRows, nearCounts, level, c);
    if (runsEnd == runs || get(runsEnd - 8, 0) != first) {
      set(runsEnd, 0, first);
      runsEnd += 16;
    }
    set(runsEnd - 8, 0, 12 * ((getInt(clusterLinks, 4 * c + 3) + 1) >> 1));
  } else {
    sort(child, level);
    sort(child + 1, level);
  }
}

function inherit(level: i32, which: i32): usize {
  const own = expansionOf(level, which);
  if (level > 0) shiftLocal(at(discs, 3 * level - 3), at(discs, 3 * level), expansionOf(level - 1, which), own);
  else {
    clear(own, SIZE);
    set(own, 0, get(settings, 6 + which));
  }
  return own;
}

function expandSum(level: i32, which: i32, multipoles: usize): void {
  const own = inherit(level, which);
  for (let k = 0; k < farCount; k++) {
    const c = getInt(far, k);
    multipoleToLocal(at(clusterDiscs, 3 * c), at(discs, 3 * level), at(multipoles, c * SIZE), own);
  }
}

function expandLogarithms(level: i32, logCount: i32): void {
  const smooth = expansionOf(level, 2);
  const radius = get(discs, 3 * level + 2);
  if (logCount == 0 && level > 0) copy(smooth, expansionOf(0, 2), SIZE);
  else inherit(level, 2);
  setInt(logCounts, level, 0);
  for (let i = 0, count = level > 0 ? getInt(logCounts, level - 1) : logCount; i < count; i++) {
    const k = level > 0 ? getInt(logRows + (level - 1) * rowBytes, i) : i;
    const gap = sub(get2(logs, 3 * k), get2(discs, 3 * level));
    const square = total(mul(gap, gap));
    if (radius * radius >= SEPARATION * SEPARATION * square) push(logRows, logCounts, level, k);
    else {
      set(smooth, 0, get(smooth, 0) + (get(logs, 3 * k + 2) * Math.log(square)) / 2);
      addLogarithm(smooth, get(logs, 3 * k + 2), mul(both(radius), complexReciprocal(gap)));
    }
  }
}

function worthSplitting(level: i32): bool {
  const radius = get(discs, 3 * level + 2);
  let count = 0;
  let widest: f64 = 0;
  for (let i = 0; i < getInt(nearCounts, level); i++) {
    const c = getInt(nearRows + level * rowBytes, i);
    const own = get(clusterDiscs, 3 * c + 2);
    if (own < radius) count += getInt(clusterLinks, 4 * c + 3) - getInt(clusterLinks, 4 * c + 2);
    widest = max(widest, own);
  }
  return level + 1 < LEVELS && (<f64>count > get(settings, 1) || (count > 0 && radius > 4 * widest));
}

/** Expands the sums about a cell. Returns −1 if its disc is outside the domain, 1 if it is inside, and otherwise 0. */
function enter(level: i32, child: i32, ofWeights: usize, ofCharges: usize, logCount: i32): i32 {
  const disc = at(discs, 3 * level);
  const half = get(settings, 0) / <f64>(1 << level);
  set2(
    disc,
    0,
    level > 0 ? add(get2(disc - 24, 0), f64x2(child & 1 ? half : -half, child & 2 ? half : -half)) : both(0),
  );
  set(disc, 2, half * Math.SQRT2);
  farCount = 0;
  runsEnd = runs;
  setInt(nearCounts, level, 0);
  if (level == 0) sort(0, 0);
  else
    for (let i = 0; i < getInt(nearCounts, level - 1); i++) sort(getInt(nearRows + (level - 1) * rowBytes, i), level);

  expandSum(level, 0, ofWeights);
  let side = 0;
  if (isClear(disc, nodes, runs, runsEnd, get(settings, 3))) {
    const excess = get(expansionOf(level, 0), 0) + nearDenominator(disc, nodes, runs, runsEnd) - 0.5;
    if (excess < -get(settings, 2)) return -1;
    if (excess > get(settings, 2)) side = 1;
  }
  expandSum(level, 1, ofCharges);
  expandLogarithms(level, logCount);
  return side;
}

function writeLeaf(level: i32, inside: bool, record: usize): usize {
  const count = getInt(logCounts, level);
  let p = writeRecord(
    at(discs, 3 * level),
    expansionOf(level, 0),
    expansionOf(level, 1),
    expansionOf(level, 2),
    inside,
    nodes,
    runs,
    runsEnd,
    get(settings, 4),
    get(settings, 5),
    record,
  );
  set(record, 6, count);
  for (let i = 0; i < count; i++, p += 24) copy(p, at(logs, 3 * getInt(logRows + level * rowBytes, i)), 3);
  return p;
}

export function growCells(
  givenSettings: usize,
  givenDiscs: usize,
  givenLinks: usize,
  clusterCount: i32,
  ofWeights: usize,
  ofCharges: usize,
  givenNodes: usize,
  givenLogs: usize,
  logCount: i32,
  cursor: usize,
  entries: usize,
  most: i32,
  records: usize,
  enough: i32,
  lists: usize,
): i32 {
  settings = givenSettings;
  clusterDiscs = givenDiscs;
  clusterLinks = givenLinks;
  nodes = givenNodes;
  logs = givenLogs;
  runs = lists;
  far = runs + 16 * clusterCount;
  nearRows = far + 4 * clusterCount;
  logRows = nearRows + 4 * clusterCount;
  rowBytes = 4 * (clusterCount + logCount);

  let level = getInt(cursor, 0);
  let count = 0;
  let used = 0;
  for (let above = 0; above < level; above++) enter(above, getInt(cursor, 1 + above), ofWeights, ofCharges, logCount);
  while (level >= 0 && count < most && used < enough) {
    const side = enter(level, getInt(cursor, 1 + level), ofWeights, ofCharges, logCount);
    if (side >= 0 && worthSplitting(level)) {
      setInt(entries, count++, SPLIT);
      setInt(cursor, 1 + ++level, 0);
      continue;
    }
    setInt(entries, count++, side >= 0 ? -1 - (getInt(cursor, 1) + used) : 0);
    if (side >= 0) used = <i32>((writeLeaf(level, side > 0, at(records, used)) - records) >> 3);
    while (level > 0 && getInt(cursor, 1 + level) == 3) level--;
    if (level == 0) level = -1;
    else setInt(cursor, 1 + level, getInt(cursor, 1 + level) + 1);
  }
  setInt(cursor, 0, level);
  setInt(cursor, 1, getInt(cursor, 1) + used);
  return count;
}
