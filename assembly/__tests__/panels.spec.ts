import { panelBlock } from "../panel-blocks";
import { panelMoments, panelSums } from "../panel-sums";
import { at, get, set } from "../simd";
import { blank, doubles, expectNear, integers } from "./support";

const NODES = 16;
const TERMS = 24;
const MOST_ORDER = 20;

function legendre(k: i32, s: f64): f64 {
  let back: f64 = 0;
  let value: f64 = 1;
  for (let j = 0; j < k; j++) {
    const next = ((2 * j + 1) * s * value - j * back) / (j + 1);
    back = value;
    value = next;
  }
  return value;
}

function slope(s: f64): f64 {
  return (NODES * (legendre(NODES - 1, s) - s * legendre(NODES, s))) / (1 - s * s);
}

/** Gauss' nodes s_j, by Newton's method, and then ½ w_j P_k(s_j). */
function rule(): usize {
  const table = blank(NODES * (MOST_ORDER + 2));
  for (let j = 0; j < NODES; j++) {
    let s = -Math.cos((Math.PI * (j + 0.75)) / (NODES + 0.5));
    for (let pass = 0; pass < 6; pass++) s -= legendre(NODES, s) / slope(s);
    set(table, j, s);
    for (let k = 0; k <= MOST_ORDER; k++)
      set(table, NODES * (k + 1) + j, legendre(k, s) / ((1 - s * s) * slope(s) ** 2));
  }
  return table;
}

/** Two straight panels of order 1 on the x axis, from −1 to 1 and from 9 to 11. */
function panels(): usize {
  const first: f64[] = [-1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 1, 0, 0, 0, 0, 0, -1];
  return doubles(first.concat([9, 0, 0, 0, 11, 0, 0, 0, 1, 0, 0, 1, 4, 3, 0, 0, 0, -1]));
}

const clusters = (): usize => doubles([5, 0, 0, 0, 6, 0, 0, 0, 0, 1, 10, 0, 0, 0, 1]);
const links = (): usize => integers([0, 1, -1, 0, 0, 0, 0, 0, 1]);
/** With `logs`, the first panel has the field Q_0(x) + 3 log(x − 1), and the second has none. */
const terms = (): usize => doubles([1, 0, 0, 0, 0, 0, 0, 0]);
const logs = (): usize => doubles([3, 0]);

function field(x: f64): f64 {
  return Math.log(abs((x + 1) / (x - 1))) / 2 + 3 * Math.log(abs(x - 1));
}

/** The sums of one interaction, at −½, 0 and ½ from the middle of each panel. */
function sumsOf(pair: i32[]): usize {
  const own: f64[] = [0.5, 0, 0, 0, 1, 0, 0, 0, -0.5, 0, 4, 0];
  const samples = doubles(own.concat(own));
  const out = blank(24);
  const pairs = integers(pair);
  const work = blank(1024);
  panelSums(
    panels(),
    blank(0),
    samples,
    0,
    clusters(),
    links(),
    3,
    pairs,
    1,
    rule(),
    NODES,
    TERMS,
    terms(),
    logs(),
    work,
    out,
  );
  return out;
}

/** Re W of the atoms at i, at 3i, and at the first panel's middle from its right. */
function columnOf(atoms: f64[]): usize {
  const targets = doubles([0, 1, 0, 0, 0, 0, -1, 0, 0, 3, 0, 0, 0, 0, -1, 0, -1, 0, 0, 0, 1, 0, 0, -1]);
  const rows = integers([0, 1, 2, 3]);
  const entries = doubles([0, 1, 0, 1, 1, 0, 2, 1, 0]);
  const out = blank(3);
  const none = blank(0);
  panelBlock(
    panels(),
    none,
    none,
    rule(),
    NODES,
    targets,
    3,
    rows,
    entries,
    3,
    doubles(atoms),
    atoms.length / 5,
    1,
    blank(256),
    out,
  );
  return out;
}

/** −(1 / 4π) ∫ log |iy − s| ds from −1 to 1. */
function unitCharge(y: f64): f64 {
  return -(Math.log(1 + y * y) - 2 + 2 * y * Math.atan2(1, y)) / (4 * Math.PI);
}

describe("panels", () => {
  test("a double layer of 1 is the angle that the panel subtends, over 2π", () => {
    expectNear(columnOf([0, 0, 0, 1, 0, 0, 1, 0, 1, 0]), [0.25, Math.atan(1.0 / 3) / Math.PI, -0.5]);
  });

  test("a unit charge spread evenly has its closed form near, far and on the panel", () => {
    expectNear(columnOf([0, 1, 0, 0, 1]), [unitCharge(1), unitCharge(3), unitCharge(0)]);
  });

  test("the moments are the series of Q_0 and of the logarithm, and the parent has the logarithm's strength", () => {
    const moments = blank(3 * (2 * TERMS + 2));
    panelMoments(panels(), clusters(), links(), 3, rule(), NODES, TERMS, terms(), logs(), blank(4 * NODES), moments);
    // Q_0 = 1/x + 1/3x³ + …, and 3 log(1 − 1/x) = −3/x − 3/2x² − 1/x³ − ….
    expectNear(at(moments, 2 * TERMS + 2), [2, 0, 1.5, 0, 2.0 / 3, 0]);
    // About 5, the first term is −1/x + 3 · (1 − 5)/x.
    expectNear(moments, [-13, 0], 1e-13);
    expectNear(at(moments, 2 * TERMS), [3]);
  });

  test("all four kinds of interaction give a distant panel's field", () => {
    for (let kind = 0; kind < 4; kind++) {
      const out = sumsOf([kind, 2, 1]);
      for (let i = 0; i < 3; i++) expectNear(at(out, 12 + 4 * i), [field(9.5 + 0.5 * i)], 1e-13);
    }
  });

  test("a panel's own field is continuous across it but for a jump of iπ", () => {
    const out = sumsOf([3, 1, 1]);
    for (let i = 0; i < 3; i++) {
      const x = 0.5 * (i - 1);
      expectNear(at(out, 4 * i), [field(x), get(out, 4 * i + 1), field(x), get(out, 4 * i + 1) + Math.PI]);
    }
  });
});
