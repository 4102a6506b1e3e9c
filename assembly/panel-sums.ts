// The field of all panels by the fast multipole method. src/kernels/panel-sums.ts gives the layouts.

import { addLogPowers, addPowers, multipoleToLocal, shiftLocal, shiftMultipole } from "./expansions";
import {
  angleOf,
  angleToEnd,
  combine,
  cutTurn,
  field,
  FIRST_SAMPLE,
  FIRST_TERM,
  gap,
  HALF_CHORD,
  isPlacedNear,
  logToEnd,
  ORDER,
  PANEL_END,
  PANEL_SIZE,
  place,
  placedPoint,
  secondKind,
  sideOfPlaced,
} from "./panels";
import {
  add,
  addTo2,
  at,
  both,
  clear,
  complexProduct,
  complexReciprocal,
  dot2,
  get,
  get2,
  getBoth,
  getInt,
  highs,
  lows,
  mul,
  mulAdd,
  polynomial,
  reciprocal,
  set,
  set2,
  spreadIm,
  sub,
  swap,
  total,
  totals,
  turn,
} from "./simd";

const CLUSTER_SIZE = 5;
const RADIUS = 4;
const SAMPLE_SIZE = 4;
const CLUSTER_TO_CLUSTER = 0;
const PANEL_TO_CLUSTER = 1;
const CLUSTER_TO_PANEL = 2;

function addLocalLogarithm(strength: f64, centre: v128, radius: f64, p: i32, to: usize): void {
  if (strength == 0) return;
  set(to, 0, get(to, 0) + (strength * Math.log(total(mul(centre, centre)))) / 2);
  addLogPowers(-strength, mul(complexReciprocal(centre), both(radius)), p - 1, at(to, 2));
}

function chargesToLocal(record: usize, rule: usize, m: i32, charges: usize, p: i32, disc: usize, to: usize): void {
  place(record, disc, both(0));
  const z = placedPoint();
  const step = mul(complexReciprocal(get2(record, HALF_CHORD)), both(-get(disc, RADIUS)));
  for (let j = 0; j < m; j += 2) {
    const a = complexReciprocal(sub(z, f64x2(get(rule, j), 0)));
    const b = complexReciprocal(sub(z, f64x2(get(rule, j + 1), 0)));
    const re = get2(charges, j);
    const im = get2(charges, m + j);
    addPowers(
      complexProduct(lows(re, im), a),
      complexProduct(a, step),
      complexProduct(highs(re, im), b),
      complexProduct(b, step),
      p,
      to,
    );
  }
}

/** Σ c_j / (ζ − s_j) at the placed target. Lanes hold nodes. */
function chargeSum(rule: usize, m: i32, charges: usize): v128 {
  const z = placedPoint();
  const x = lows(z, z);
  const y = highs(z, z);
  let re = both(0);
  let im = re;
  for (let j = 0; j < m; j += 2) {
    const along = sub(x, get2(rule, j));
    const inverse = reciprocal(dot2(along, y, along, y));
    re = mulAdd(re, dot2(get2(charges, j), get2(charges, m + j), along, y), inverse);
    im = mulAdd(im, sub(mul(get2(charges, m + j), along), mul(get2(charges, j), y)), inverse);
  }
  return totals(re, im);
}

export function panelMoments(
  panels: usize,
  clusters: usize,
  links: usize,
  count: i32,
  rule: usize,
  m: i32,
  p: i32,
  terms: usize,
  logs: usize,
  charges: usize,
  moments: usize,
): void {
  const size = 2 * p + 2;
  clear(moments, size * count);
  for (let c = count - 1; c >= 0; c--) {
    const k = getInt(links, 3 * c + 2);
    const disc = at(clusters, CLUSTER_SIZE * c);
    const own = at(moments, size * c);
    if (k >= 0) {
      const record = at(panels, PANEL_SIZE * k);
      const series = at(terms, field(record, FIRST_TERM));
      const back = f64x2.neg(get2(record, HALF_CHORD));
      const direction = f64x2.div(get2(record, HALF_CHORD), getBoth(disc, RADIUS));
      for (let j = 0; j < m; j += 2) {
        let re = both(0);
        let im = re;
        for (let i = 0, last = field(record, ORDER); i <= last; i++) {
          re = mulAdd(re, getBoth(series, 2 * i), get2(rule, m * (i + 1) + j));
          im = mulAdd(im, getBoth(series, 2 * i + 1), get2(rule, m * (i + 1) + j));
        }
        set2(charges, 2 * m * k + j, re);
        set2(charges, 2 * m * k + m + j, im);
        addPowers(
          complexProduct(lows(re, im), back),
          mul(direction, getBoth(rule, j)),
          complexProduct(highs(re, im), back),
          mul(direction, getBoth(rule, j + 1)),
          p,
          own,
        );
      }
      addLogPowers(get(logs, k) * get(disc, RADIUS), direction, p, own);
      set(own, 2 * p, get(logs, k));
    }
    if (c == 0) break;
    const outer = at(clusters, CLUSTER_SIZE * getInt(links, 3 * c));
    const above = at(moments, size * getInt(links, 3 * c));
    const shift = f64x2.div(gap(disc, outer), getBoth(outer, RADIUS));
    shiftMultipole(own, shift, get(disc, RADIUS) / get(outer, RADIUS), p, above);
    addLogPowers(get(own, 2 * p) * get(outer, RADIUS), shift, p, above);
    set(above, 2 * p, get(above, 2 * p) + get(own, 2 * p));
  }
}

function panelToPanel(
  source: usize,
  target: usize,
  bends: usize,
  samples: usize,
  level: f64,
  rule: usize,
  m: i32,
  charges: usize,
  terms: usize,
  strength: f64,
  out: usize,
): void {
  const rotation = complexProduct(cutTurn(target, bends, at(source, PANEL_END)), get2(source, HALF_CHORD));
  const order = field(source, ORDER);
  const first = SAMPLE_SIZE * field(target, FIRST_SAMPLE);
  for (let s = first, last = first + 2 * SAMPLE_SIZE * field(target, ORDER); s <= last; s += SAMPLE_SIZE) {
    if (get(samples, s + 3) > level) continue;
    inline.always(place(source, at(target, field(samples, s + 2)), get2(samples, s)));
    if (isPlacedNear()) {
      secondKind(source == target ? 1 : sideOfPlaced(source, bends), order);
      addTo2(out, s, combine(at(terms, field(source, FIRST_TERM)), order));
    } else addTo2(out, s, inline.always(chargeSum(rule, m, charges)));
    if (strength != 0) addTo2(out, s, mul(f64x2(logToEnd(source), angleToEnd(rotation)), both(strength)));
  }
}

function clusterToPanel(
  disc: usize,
  moments: usize,
  p: i32,
  target: usize,
  bends: usize,
  samples: usize,
  level: f64,
  out: usize,
): void {
  const rotation = cutTurn(target, bends, disc);
  const strength = get(moments, 2 * p);
  const first = SAMPLE_SIZE * field(target, FIRST_SAMPLE);
  for (let s = first, last = first + 2 * SAMPLE_SIZE * field(target, ORDER); s <= last; s += SAMPLE_SIZE) {
    if (get(samples, s + 3) > level) continue;
    const r = add(gap(at(target, field(samples, s + 2)), disc), get2(samples, s));
    const inverse = complexReciprocal(r);
    addTo2(out, s, f64x2.neg(complexProduct(polynomial(moments, p, mul(inverse, getBoth(disc, RADIUS))), inverse)));
    if (strength != 0)
      addTo2(out, s, mul(f64x2(Math.log(total(mul(r, r))) / 2, angleOf(complexProduct(r, rotation))), both(strength)));
  }
}

/** −iπ Σ g_k P_k at the placed target: the field on the left less that on the right. */
function jumpAcross(terms: usize, order: i32): v128 {
  const z = placedPoint();
  const re = lows(z, z);
  const im = spreadIm(z);
  let current = f64x2(1, 0);
  let back = both(0);
  let sum = back;
  for (let k = 0; k <= order; k++) {
    sum = add(sum, complexProduct(current, get2(terms, 2 * k)));
    const inverse = 1 / <f64>(k + 1);
    const next = sub(mul(turn(current, re, im), both((2 * k + 1) * inverse)), mul(back, both(inverse)));
    back = mul(current, both(k + 1));
    current = next;
  }
  return mul(swap(sum), f64x2(Math.PI, -Math.PI));
}

export function panelSums(
  panels: usize,
  bends: usize,
  samples: usize,
  level: f64,
  clusters: usize,
  links: usize,
  count: i32,
  pairs: usize,
  pairCount: i32,
  rule: usize,
  m: i32,
  p: i32,
  terms: usize,
  logs: usize,
  work: usize,
  out: usize,
): void {
  const moments = at(work, m * (count + 1));
  const locals = at(moments, (2 * p + 2) * count);
  const lastPanel = at(panels, PANEL_SIZE * (count >> 1));
  panelMoments(panels, clusters, links, count, rule, m, p, terms, logs, work, moments);
  clear(locals, 2 * p * count);
  clear(out, SAMPLE_SIZE * (field(lastPanel, FIRST_SAMPLE) + 2 * field(lastPanel, ORDER) + 1));
  for (let q = 0; q < 3 * pairCount; q += 3) {
    const kind = getInt(pairs, q);
    const target = getInt(pairs, q + 1);
    const source = getInt(pairs, q + 2);
    const k = getInt(links, 3 * source + 2);
    const cell = at(clusters, CLUSTER_SIZE * target);
    const disc = at(clusters, CLUSTER_SIZE * source);
    const own = at(moments, (2 * p + 2) * source);
    const local = at(locals, 2 * p * target);
    const record = at(panels, PANEL_SIZE * getInt(links, 3 * target + 2));
    if (kind == CLUSTER_TO_CLUSTER) {
      multipoleToLocal(own, gap(disc, cell), get(disc, RADIUS), get(cell, RADIUS), p, local);
      addLocalLogarithm(get(own, 2 * p), gap(disc, cell), get(cell, RADIUS), p, local);
    } else if (kind == PANEL_TO_CLUSTER) {
      chargesToLocal(at(panels, PANEL_SIZE * k), rule, m, at(work, 2 * m * k), p, cell, local);
      addLocalLogarithm(get(logs, k), gap(at(panels, PANEL_SIZE * k + PANEL_END), cell), get(cell, RADIUS), p, local);
    } else if (kind == CLUSTER_TO_PANEL) clusterToPanel(disc, own, p, record, bends, samples, level, out);
    else
      panelToPanel(
        at(panels, PANEL_SIZE * k),
        record,
        bends,
        samples,
        level,
        rule,
        m,
        at(work, 2 * m * k),
        terms,
        get(logs, k),
        out,
      );
  }
  for (let c = 0; c < count; c++) {
    const disc = at(clusters, CLUSTER_SIZE * c);
    const local = at(locals, 2 * p * c);
    if (c > 0) {
      const parent = getInt(links, 3 * c);
      const outer = at(clusters, CLUSTER_SIZE * parent);
      shiftLocal(
        at(locals, 2 * p * parent),
        f64x2.div(gap(disc, outer), getBoth(outer, RADIUS)),
        get(disc, RADIUS) / get(outer, RADIUS),
        p,
        local,
      );
    }
    if (getInt(links, 3 * c + 2) < 0) continue;
    const record = at(panels, PANEL_SIZE * getInt(links, 3 * c + 2));
    const first = SAMPLE_SIZE * field(record, FIRST_SAMPLE);
    for (let s = first, last = first + 2 * SAMPLE_SIZE * field(record, ORDER); s <= last; s += SAMPLE_SIZE) {
      if (get(samples, s + 3) > level) continue;
      const anchor = at(record, field(samples, s + 2));
      addTo2(out, s, polynomial(local, p, f64x2.div(add(gap(anchor, disc), get2(samples, s)), getBoth(disc, RADIUS))));
      place(record, anchor, get2(samples, s));
      set2(out, s + 2, sub(get2(out, s), jumpAcross(at(terms, field(record, FIRST_TERM)), field(record, ORDER))));
    }
  }
}
