// Integrals of functions whose peaks, kinks and jumps lie at unknown places: Clenshaw and Curtis's rule (Numer. Math. 2,
// 1960) on intervals that are halved where it errs. Its points include both ends, so a jump cannot hide between two
// intervals, as it can with Gauss's.

const DEGREE = 16;
/** The error is judged by this many of the last Chebyshev coefficients. Symmetry can make every other one vanish. */
const TAIL = 3;
/** The halvings may take this many intervals, and `MOST_GROWTH` times the first ones besides. */
const MOST_INTERVALS = 1 << 14;
const MOST_GROWTH = 16;

export interface Integral {
  readonly value: number;
  /** The integral of |g|, roughly. */
  readonly size: number;
  readonly error: number;
  /** Where the error peaks. */
  readonly worst: number;
}

interface Interval extends Integral {
  readonly from: number;
  readonly to: number;
}

/** cos(πm / N), for the degree N and m up to N². */
const cosines = /* @__PURE__ */ Float64Array.from({ length: DEGREE * DEGREE + 1 }, (_, m) =>
  Math.cos((Math.PI * (m % (2 * DEGREE))) / DEGREE),
);

/** With g = Σ a_k T_k through the points cos(πj / N), the integral over [−1, 1] is Σ_{k even} 2 a_k / (1 − k²). */
function applyRule(g: (t: number) => number, from: number, to: number): Interval {
  const half = (to - from) / 2;
  const samples: number[] = [];
  let [value, size, error] = [0, 0, 0];
  for (let j = 0; j <= DEGREE; j++) {
    samples.push(g(from + half * (1 + cosines[j])) / (j % DEGREE ? 1 : 2));
    size += Math.abs(samples[j]) / DEGREE;
  }
  for (let k = 0; k <= DEGREE; k++) {
    let coefficient = 0;
    for (let j = 0; j <= DEGREE; j++) coefficient += samples[j] * cosines[j * k];
    coefficient *= (k % DEGREE ? 2 : 1) / DEGREE;
    if (k % 2 === 0) value += coefficient / (1 - k * k);
    if (k > DEGREE - TAIL) error = Math.max(error, Math.abs(coefficient));
  }
  return { from, to, value: 2 * half * value, size: 2 * half * size, error: 2 * half * error, worst: from + half };
}

/** The sum of several integrals, added in pairs so that the rounding does not grow with their number. */
function joined(parts: readonly Integral[], first = 0, end = parts.length): Integral {
  if (end - first === 1) return parts[first];
  const middle = (first + end) >> 1;
  const [a, b] = [joined(parts, first, middle), joined(parts, middle, end)];
  return {
    value: a.value + b.value,
    size: a.size + b.size,
    error: a.error + b.error,
    worst: (a.error > b.error ? a : b).worst,
  };
}

/**
 * The integral of g from 0 to `end`, starting from `count` equal intervals. Those with more than their share of the
 * error are halved until it is within `aim(size)`, or until the intervals run out, which the result's error then shows.
 */
export function integrateAdaptively(
  g: (t: number) => number,
  end: number,
  count: number,
  aim: (size: number) => number,
): Integral {
  let intervals = Array.from({ length: count }, (_, k) => applyRule(g, (end * k) / count, (end * (k + 1)) / count));
  for (;;) {
    const whole = joined(intervals);
    const { length } = intervals;
    if (!(whole.error > aim(whole.size)) || length > MOST_INTERVALS + MOST_GROWTH * count) return whole;
    intervals = intervals.flatMap((interval) => {
      const { from, to, error, worst: middle } = interval;
      if (2 * error < whole.error / length || middle <= from || middle >= to) return [interval];
      return [applyRule(g, from, middle), applyRule(g, middle, to)];
    });
    if (intervals.length === length) return whole;
  }
}
