// The translations of the fast multipole method in the plane (Greengard and Rokhlin, J. Comput. Phys. 73, 1987).
//
// Expansions have p ≤ TERMS complex coefficients, scaled to their disc so that no power overflows:
//
//   multipole, outside a cluster of centre c and radius r   −Σ_k a_k r^k / (x − c)^(k+1)
//   local, inside a cell of centre c and radius ρ           Σ_l b_l ((x − c) / ρ)^l
//
// Each routine adds to the expansion that starts at `to[slot]`. C(l, k) is the binomial coefficient, and p is a
// multiple of 4.

export const TERMS = 36;
const NEGLIGIBLE = 1e-16;
const scratch = new Float64Array(2 * TERMS);
let binomials: Float64Array | undefined;

/** C(l + k, k) at l·TERMS + k. */
function binomialTable(): Float64Array {
  if (binomials) return binomials;
  binomials = new Float64Array(TERMS * TERMS).fill(1);
  for (let i = TERMS; i < binomials.length; i++)
    if (i % TERMS > 0) binomials[i] = binomials[i - 1] + binomials[i - TERMS];
  return binomials;
}

/** Adds (re + i·im)·(x + iy)^k to term k: the expansion of one charge, of either kind. O(p). */
export function addPowers(
  re: number,
  im: number,
  x: number,
  y: number,
  p: number,
  to: Float64Array,
  slot: number,
): void {
  for (let k = slot; k < slot + 2 * p; k += 2) {
    to[k] += re;
    to[k + 1] += im;
    const next = re * x - im * y;
    im = re * y + im * x;
    re = next;
  }
}

/** Adds strength·(x + iy)^(k+1) / (k + 1) to term k: the series of −strength·log(1 − (x + iy) w) / w. O(p). */
export function addLogPowers(strength: number, x: number, y: number, p: number, to: Float64Array, slot: number): void {
  for (let k = 0, re = strength * x, im = strength * y; k < p; k++) {
    to[slot + 2 * k] += re / (k + 1);
    to[slot + 2 * k + 1] += im / (k + 1);
    const next = re * x - im * y;
    im = re * y + im * x;
    re = next;
  }
}

/** Copies an expansion to the scratch one with term k times ratio^k. Negligible powers become 0: subnormals are slow. */
function scaleTerms(from: Float64Array, start: number, ratio: number, p: number): void {
  for (let k = 0, power = 1; k < 2 * p; k += 2, power = Math.abs(power) > NEGLIGIBLE ? power * ratio : 0) {
    scratch[k] = from[start + k] * power;
    scratch[k + 1] = from[start + k + 1] * power;
  }
}

/** Term `to` of the scratch expansion gains (x + iy) times term `from`. */
function addShifted(to: number, from: number, x: number, y: number): void {
  const re = scratch[from];
  const im = scratch[from + 1];
  scratch[to] += re * x - im * y;
  scratch[to + 1] += re * y + im * x;
}

/**
 * Moves a child's multipole expansion to its parent: a′_l += Σ_{k≤l} C(l, k) a_k (r/r′)^k d^(l−k), with
 * d = x + iy = (c − c′) / r′ and primes for the parent. The binomials arise from Pascal's rule. Exact; O(p²).
 */
export function shiftMultipole(
  from: Float64Array,
  start: number,
  x: number,
  y: number,
  ratio: number,
  p: number,
  to: Float64Array,
  slot: number,
): void {
  scaleTerms(from, start, ratio, p);
  for (let first = 0; first < 2 * p - 2; first += 2)
    for (let k = 2 * p - 4; k >= first; k -= 2) addShifted(k + 2, k, x, y);
  for (let k = 0; k < 2 * p; k++) to[slot + k] += scratch[k];
}

/**
 * Moves a parent's local expansion to its child: b_l += (ρ/ρ′)^l Σ_{k≥l} C(k, l) b′_k d^(k−l), with
 * d = x + iy = (c − c′) / ρ′ and primes for the parent. This is the Taylor shift by Horner's rule. Exact; O(p²).
 */
export function shiftLocal(
  from: Float64Array,
  start: number,
  x: number,
  y: number,
  ratio: number,
  p: number,
  to: Float64Array,
  slot: number,
): void {
  scaleTerms(from, start, 1, p);
  for (let first = 2 * p - 4; first >= 0; first -= 2)
    for (let k = first; k < 2 * p - 2; k += 2) addShifted(k, k + 2, x, y);
  scaleTerms(scratch, 0, ratio, p);
  for (let k = 0; k < 2 * p; k++) to[slot + k] += scratch[k];
}

/**
 * Turns a multipole expansion into a local one: b_l += (ρ/g)^l Σ_k C(l + k, k) a_k (−r/g)^k / g, where g is the
 * cluster's centre less the cell's. Terms with k + l ≥ p are dropped, which errs by O(((r + ρ) / |g|)^p). The sums end
 * sooner once (r / (|g| − ρ))^k or (ρ / (|g| − r))^l is negligible. O(p²).
 */
export function multipoleToLocal(
  from: Float64Array,
  start: number,
  gapX: number,
  gapY: number,
  source: number,
  target: number,
  p: number,
  to: Float64Array,
  slot: number,
): void {
  const table = binomialTable();
  const square = gapX * gapX + gapY * gapY;
  const distance = Math.sqrt(square);
  const x = gapX / square;
  const y = -gapY / square;

  let re = x;
  let im = y;
  let terms = 0;
  let ratio = source / (distance - target);
  for (let bound = 1, k = start; terms < p && bound > NEGLIGIBLE; terms++, k += 2, bound *= ratio) {
    scratch[2 * terms] = from[k] * re - from[k + 1] * im;
    scratch[2 * terms + 1] = from[k] * im + from[k + 1] * re;
    const next = -source * (re * x - im * y);
    im = -source * (re * y + im * x);
    re = next;
  }

  re = 1;
  im = 0;
  ratio = target / (distance - source);
  for (let l = 0, bound = 1; l < p && bound > NEGLIGIBLE; l++, bound *= ratio) {
    let sumRe = 0;
    let sumIm = 0;
    for (let k = 0, end = Math.min(terms, p - (l & ~3)); k < end; k++) {
      sumRe += scratch[2 * k] * table[l * TERMS + k];
      sumIm += scratch[2 * k + 1] * table[l * TERMS + k];
    }
    to[slot + 2 * l] += sumRe * re - sumIm * im;
    to[slot + 2 * l + 1] += sumRe * im + sumIm * re;
    const next = target * (re * x - im * y);
    im = target * (re * y + im * x);
    re = next;
  }
}
