// Domains that are conformal images of the inside or the outside of the unit circle, with the maps both ways.
// Each boundary is z(exp(it)). An exterior map is z = capacity · w + rest(w), and `rest` tends to `centre`.

import FFT from "fft.js";
import { curve, ellipse } from "layerpot";
import { abs, add, exp, log, minus, over, polar, power, times } from "./complex.js";
import { largest, range } from "./measure.js";

function image(given) {
  const map = { z: (w) => add(times(given.capacity, w), given.rest(w)), ...given };
  return {
    boundary: map.boundary ?? curve((t) => map.z(polar(1, t))),
    speed: (t) => abs(map.z([...polar(1, t), ...polar(1, t)]).slice(2)),
    ...map,
  };
}

/** The root of larger modulus of a w² − z w + b = 0, which inverts z = a w + b / w. */
function largerRoot(z, a, b) {
  const focus = 2 * Math.sqrt(a * b);
  const root = times(power(minus(z, focus), 0.5), power(add(z, focus), 0.5));
  const roots = [add(z, root), minus(z, root)];
  return times(1 / (2 * a), roots[abs(roots[0]) >= abs(roots[1]) ? 0 : 1]);
}

/** The outside of the ellipse of radii 1 and 1 / aspect. Inside it, `w` has a modulus between √q and 1. */
export function outsideEllipse(aspect) {
  const [a, b] = [(1 + 1 / aspect) / 2, (1 - 1 / aspect) / 2];
  return image({
    side: "exterior",
    boundary: ellipse({ radii: [1, 1 / aspect] }),
    speed: (t) => Math.hypot(Math.sin(t), Math.cos(t) / aspect),
    capacity: a,
    centre: [0, 0],
    q: b / a,
    rest: (w) => over(b, w),
    w: (z) => largerRoot(z, a, b),
  });
}

/** The outside of Cassini's oval |z² − 1| = R², a dumbbell whose neck is 2√(R² − 1) wide. */
export function outsideCassini(R) {
  const stretch = (a, sign) => times(a, power(add(1, over(sign, times(a, a))), 0.5));
  return image({
    side: "exterior",
    capacity: R,
    centre: [0, 0],
    rest: (w) => over(1, add(stretch(times(R, w), 1), times(R, w))),
    w: (z) => times(1 / R, stretch(z, -1)),
  });
}

/** The outside of a symmetric Joukowski section with a round trailing edge: the image of a circle under ζ + 1 / ζ. */
export function outsideJoukowski(shift, radius) {
  return image({
    side: "exterior",
    capacity: radius,
    centre: [shift, 0],
    rest: (w) => add(shift, over(1, add(shift, times(radius, w)))),
    w: (z) => times(1 / radius, minus(largerRoot(z, 1, 1), shift)),
  });
}

/** The inside of the limaçon w + a w², which has a dimple from a = 1/4 and a cusp at 1/2. */
export function insideLimacon(a) {
  return image({
    side: "interior",
    z: (w) => add(w, times(a, times(w, w))),
    w: (z) => over(times(2, z), add(1, power(add(1, times(4 * a, z)), 0.5))),
  });
}

/** The inside of Booth's oval w / (1 − a w²), a dumbbell whose neck is (1 − a) / (1 + a) of its length. */
export function insideBooth(a) {
  return image({
    side: "interior",
    z: (w) => over(w, minus(1, times(a, times(w, w)))),
    w: (z) => over(times(2, z), add(1, power(add(1, times(4 * a, times(z, z))), 0.5))),
  });
}

/** The inside of the bean exp(a w), for a < π. Its speed varies by a factor exp(2a). */
export function insideBean(a) {
  return image({ side: "interior", z: (w) => exp(times(a, w)), w: (z) => times(1 / a, log(z)) });
}

/** The coefficients c_k, interleaved, of a smooth real f(t) = Re Σ_{k≥0} c_k exp(ikt), down to rounding. */
export function modesOf(f) {
  for (let n = 256; n <= 1 << 18; n *= 2) {
    const samples = range(2 * n, (i) => (i & 1 ? 0 : f((Math.PI * i) / n)));
    const spectrum = new Array(2 * n);
    new FFT(n).transform(spectrum, samples);
    const modes = spectrum.slice(0, n).map((part, i) => ((i < 2 ? 1 : 2) * part) / n);
    const noise = largest(modes.slice(n / 2));
    if (noise > 2e-15 * largest(samples)) continue;
    // Modes that have just sunk into the noise still add up to more than it.
    const last = modes.findLastIndex((part) => Math.abs(part) > Math.max(4 * noise, 1e-17)) >> 1;
    return modes.slice(0, 2 * Math.floor(1.25 * last) + 2);
  }
  throw new Error("The series does not end.");
}
