// Closed forms and series for particles in a uniform field. Complex numbers are pairs [re, im].

import { circle, sphere } from "layerpot";
import { abs, add, minus, over, times } from "./complex.js";
import { largest, range } from "./measure.js";

const { PI, sinh, cosh, tanh, exp, sqrt, hypot } = Math;

export const asComplex = ([re, im]) => ({ re, im });

/** The largest error of a polarizability whose exact matrix is diagonal, relative to the largest entry. */
export function diagonalError(matrix, diagonal) {
  const errors = diagonal.flatMap((entry, i) =>
    matrix[i].map(({ re, im }, j) => abs(minus([re, im], i === j ? entry : 0))),
  );
  return largest(errors) / largest(diagonal.map(abs));
}

/** The depolarisation factors: (abc / 2) ∫ ds / ((s + a²) √Π(s + r²)), by the trapezoid rule in log s. */
function depolarisation(radii) {
  if (radii.length === 2) return radii.map((radius) => 1 - radius / (radii[0] + radii[1]));
  const product = radii[0] * radii[1] * radii[2];
  return radii.map((radius) =>
    range(600, (k) => exp((k - 300) / 5)).reduce(
      (total, s) => total + (product * s) / 10 / (s + radius ** 2) / sqrt(radii.reduce((p, r) => p * (s + r * r), 1)),
      0,
    ),
  );
}

/** For an ellipse or an ellipsoid, along each axis: the field inside, the polarizability, and the resonance. */
export function ellipsoidal(radii, permittivity = [2, 0]) {
  const volume = radii.reduce((total, radius) => total * radius, radii.length === 2 ? PI : (4 * PI) / 3);
  const factors = depolarisation(radii);
  const contrast = minus(permittivity, 1);
  const inside = factors.map((factor) => over(1, add(1, times(factor, contrast))));
  return {
    inside,
    polarizability: inside.map((field) => times(volume, times(contrast, field))),
    resonances: factors.map((factor) => 1 - 1 / factor),
  };
}

/** Two unit discs on the x axis, or two unit spheres on the z axis. */
export function dimer(dimension, gap) {
  return [-1 - gap / 2, 1 + gap / 2].map((at) =>
    dimension === 2 ? circle({ center: [at, 0] }) : sphere({ center: [0, 0, at] }),
  );
}

/** The coordinates η and cos θ, with foci at ±a on the axis, in which the dimer's surfaces are η = ±η₀. */
function bipolar(a, along, across) {
  const [near, far] = [hypot(along - a, across), hypot(along + a, across)];
  const angle = Math.atan2(2 * a * across, along * along + across * across - a * a);
  return [Math.log(far / near), angle];
}

/** How the term of wave number k varies with η, between the bodies and inside them. It is 1 on the upper one. */
function profile(k, eta, rim, sign) {
  const size = Math.abs(eta);
  const between = (exp(k * (size - rim)) * (1 + sign * exp(-2 * k * size))) / (1 + sign * exp(-2 * k * rim));
  return (eta < 0 ? sign : 1) * (size > rim ? exp(k * (rim - size)) : between);
}

/** The discs in bipolar coordinates, in a unit field along each axis. Their resonances are −coth kη₀ and −tanh kη₀. */
export function discSeries(gap, permittivity) {
  const rim = 2 * Math.asinh(sqrt(gap) / 2);
  const a = sinh(rim);
  const waves = range(Math.ceil(45 / rim), (k) => k + 1);
  const amounts = [-1, 1].map((sign) =>
    waves.map((k) =>
      over(times(2 * a * exp(-k * rim), minus(permittivity, 1)), add(permittivity, tanh(k * rim) ** sign)),
    ),
  );
  const total = (axis, weight) => waves.reduce((sum, k, j) => add(sum, times(weight(k), amounts[axis][j])), [0, 0]);
  return {
    rim,
    polarizability: [sinh, cosh].map((f, axis) => total(axis, (k) => (4 * PI * a * k) / f(k * rim))),
    at(point, axis) {
      const [eta, angle] = bipolar(a, ...point);
      const wave = axis ? Math.sin : Math.cos;
      return minus(
        total(axis, (k) => profile(k, eta, rim, 2 * axis - 1) * wave(k * angle)),
        point[axis],
      );
    },
  };
}

/**
 * The spheres in bispherical coordinates, in a unit field along their axis: u = −z + √(cosh η − cos θ) Σ A_n f_n(η)
 * P_n(cos θ). The continuity of ε ∂u/∂η ties each A_n to its two neighbours, which Thomas' algorithm solves.
 */
export function sphereSeries(gap, permittivity) {
  const rim = 2 * Math.asinh(sqrt(gap) / 2);
  const a = sinh(rim);
  const count = Math.ceil(45 / rim);
  const contrast = minus(permittivity, 1);
  const applied = (n) => a * Math.SQRT2 * (2 * n + 1) * exp(-(n + 0.5) * rim);
  // The step in ε times the slope of term n is given(n) − own(n) A_n.
  const own = (n) => times(n + 0.5, add(permittivity, 1 / tanh((n + 0.5) * rim)));
  const given = (n) => times((n + 0.5) * applied(n), contrast);
  const [uppers, rights] = [[], []];
  for (let n = 0; n < count; n++) {
    const [before, after] = [n / (2 * n - 1), (n + 1) / (2 * n + 3)];
    const lower = times(before, own(n - 1));
    const diagonal = minus(times(a / 2, contrast), times(cosh(rim), own(n)));
    const right = add(
      times((a / 2) * applied(n), contrast),
      times(-cosh(rim), given(n)),
      times(before, given(n - 1)),
      times(after, given(n + 1)),
    );
    const pivot = minus(diagonal, times(lower, uppers[n - 1] ?? 0));
    uppers.push(over(times(after, own(n + 1)), pivot));
    rights.push(over(minus(right, times(lower, rights[n - 1] ?? 0)), pivot));
  }
  const amounts = [];
  for (let n = count - 1; n >= 0; n--) amounts[n] = minus(rights[n], times(uppers[n], amounts[n + 1] ?? 0));
  const total = (weight) => amounts.reduce((sum, amount, n) => add(sum, times(weight(n), amount)), [0, 0]);
  return {
    polarizability: total((n) => (8 * Math.SQRT2 * PI * a * a * (n + 0.5)) / sinh((n + 0.5) * rim)),
    /** The field's size at the middle of the gap. */
    inGap: minus(
      1,
      total((n) => (2 * Math.SQRT2 * (-1) ** n * (n + 0.5)) / (a * sinh((n + 0.5) * rim))),
    ),
    at([x, y, z]) {
      const [eta, angle] = bipolar(a, z, hypot(x, y));
      const cos = Math.cos(angle);
      const legendre = [1, cos];
      for (let n = 1; n < count; n++) legendre.push(((2 * n + 1) * cos * legendre[n] - n * legendre[n - 1]) / (n + 1));
      return minus(
        total((n) => sqrt(cosh(eta) - cos) * profile(n + 0.5, eta, rim, -1) * legendre[n]),
        z,
      );
    },
  };
}

/** Points on a boundary, and at three depths on each side of it. */
export function across(boundary, parameters, size = 1) {
  return parameters.flatMap((parameter) => {
    const [point, normal] = [boundary.point(parameter), boundary.normal(parameter)];
    return [0, 1e-12, -1e-12, 1e-4, -1e-4, 0.2, -0.2].map((depth) => point.map((x, k) => x + depth * size * normal[k]));
  });
}

/** The largest error of a near field at some points, and the largest exact value there. */
export function fieldError({ re, im }, points, exactAt) {
  const exact = points.map(exactAt);
  const parts = [re.evaluate(points), im.evaluate(points)];
  return {
    error: largest(exact.flatMap((value, i) => value.map((part, k) => parts[k][i] - part))),
    size: largest(exact.flat()),
  };
}
