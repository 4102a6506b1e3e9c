// Textbook problems in the plane with their exact solutions. Each has a name, conditions, a side, a field and the
// fluxes, and some have the double-layer density.

import { curve } from "layerpot";
import { add, log, minus, over, polar, polynomial, power, realPart, times } from "./complex.js";
import { modesOf } from "./conformal.js";
import { neumannOf } from "./fields.js";

const conjugated = (modes) => modes.map((part, i) => (i & 1 ? -part : part));
/** Each mode c_k times factor(k, part), where part is 0 for the cosine and 1 for the sine. */
const scaledModes = (modes, factor) => modes.map((part, i) => part * factor(i >> 1, i & 1));
const onCircle = (modes) => (t) => polynomial(modes, polar(1, t))[0];
const xSquared = ([x]) => x * x;

/** F less the mean of its real part over the length of the boundary, as interior Neumann data fix it. */
function withZeroMean(F, { boundary, speed }) {
  const [integral] = modesOf((t) => F(boundary.point(t))[0] * speed(t));
  const [length] = modesOf(speed);
  return (z) => add(F(z), -integral / length);
}

/** Single harmonics and x² on any conformal image of the disc, inside or outside. */
export function conformalProblems({ boundary, side, speed, w, capacity = 1 }) {
  const inDisc = side === "interior" ? w : (z) => over(1, w(z));
  const problem = (name, data, F, flux = 0) => ({
    name,
    side,
    conditions: [{ boundary, ...data }],
    field: realPart(side === "interior" && data.neumann ? withZeroMean(F, { boundary, speed }) : F),
    fluxes: [flux],
  });
  const squares = modesOf((t) => xSquared(boundary.point(t)));
  const series = side === "interior" ? squares : conjugated(squares);
  const problems = [
    problem("cos t", { dirichlet: (_, __, t) => Math.cos(t) }, inDisc),
    problem("cos 19t", { dirichlet: (_, __, t) => Math.cos(19 * t) }, (z) => power(inDisc(z), 19)),
    problem("a flux of cos 4t", { neumann: (_, __, t) => (4 * Math.cos(4 * t)) / speed(t) }, (z) =>
      power(inDisc(z), 4),
    ),
    problem("x²", { dirichlet: xSquared }, (z) => polynomial(series, inDisc(z))),
  ];
  if (side === "interior") return problems;
  // Mode k of the flux for each unit of t, which is the speed, gives w^−k / k; its mean gives the logarithm.
  const speeds = conjugated(modesOf(speed));
  const decaying = scaledModes(speeds, (k) => (k ? 1 / k : 0));
  const charged = (z) => minus(polynomial(decaying, inDisc(z)), times(speeds[0], log(times(capacity, w(z)))));
  return [...problems, problem("uniform charge", { neumann: 1 }, charged, 2 * Math.PI * speeds[0])];
}

/** Conductors and streams outside a body, by the circle theorem. */
export function bodyProblems({ boundary, side, capacity, centre, rest, z: image, w }) {
  const uniform = [0, Math.PI / 2].flatMap((angle) => {
    const [along, back] = [polar(1, angle), polar(1, -angle)];
    const dot = ([x, y]) => (angle === Math.PI / 2 ? y : x * along[0] + y * along[1]);
    // e^−iθ (z − capacity · w), which is bounded, and the image of the uniform field in the circle.
    const bounded = (z) => times(back, rest(w(z)));
    const dipole = (z) => over(times(capacity, along), w(z));
    const name = `at an angle of ${angle.toFixed(2)}`;
    return [
      {
        name: `a conductor in a field ${name}`,
        conditions: [{ boundary, dirichlet: dot }],
        field: realPart((z) => add(bounded(z), dipole(z))),
      },
      {
        name: `a stream ${name}`,
        conditions: [{ boundary, neumann: (_, normal) => -dot(normal) }],
        field: realPart((z) => add(minus(dipole(z), bounded(z)), dot(centre))),
      },
    ].map((problem) => ({ ...problem, side, fluxes: [0] }));
  });
  const shield = { boundary: curve((t) => image(polar(2, t))), dirichlet: 0 };
  const charge = (2 * Math.PI) / Math.LN2;
  return [
    ...uniform,
    {
      name: "a conductor in an earthed shield",
      side: "interior",
      conditions: [shield, { boundary, dirichlet: 1 }],
      field: realPart((z) => minus(1, times(1 / Math.LN2, log(w(z))))),
      fluxes: [-charge, charge],
    },
  ];
}

/** Polynomials inside an ellipse. The double layer has the eigenvalue −(1 ± q^k) / 2 on cos kt and sin kt. */
export function insideEllipseProblems({ boundary, capacity, q, speed }) {
  // w^k + (q / w)^k, by Chebyshev's recurrence.
  const faber = (degree) => (z) => {
    let [last, next] = [2, times(1 / capacity, z)];
    for (let k = 1; k < degree; k++) [last, next] = [next, minus(times(times(1 / capacity, z), next), times(q, last))];
    return next;
  };
  const dirichlet = (name, data, F) => ({
    name,
    conditions: [{ boundary, dirichlet: data }],
    field: realPart(F),
    density: onCircle(
      scaledModes(
        modesOf((t) => data(boundary.point(t), boundary.normal(t), t)),
        (k, sine) => (k ? -2 / (1 + (sine ? -1 : 1) * q ** k) : -1),
      ),
    ),
  });
  const neumann = (name, F, data = neumannOf(realPart(F))) => ({
    name,
    conditions: [{ boundary, neumann: data }],
    field: realPart(withZeroMean(F, { boundary, speed })),
  });
  const square = boundary.point(Math.PI / 2)[1] ** 2;
  return [
    dirichlet("x²", xSquared, (z) => times(1 / (1 + square), add(times(z, z), square))),
    dirichlet(
      "cos 19t",
      (_, __, t) => Math.cos(19 * t),
      (z) => times(1 / (1 + q ** 19), faber(19)(z)),
    ),
    dirichlet(
      "sin 4t",
      (_, __, t) => Math.sin(4 * t),
      (z) => times([0, -1 / (1 - q ** 4)], faber(4)(z)),
    ),
    neumann(
      "a stream along it",
      (z) => z,
      (_, [nx]) => nx,
    ),
    neumann(
      "a stream across it",
      (z) => times([0, -1], z),
      (_, [, ny]) => ny,
    ),
    neumann("a stagnation point", (z) => times(z, z)),
  ].map((problem) => ({ ...problem, side: "interior", fluxes: [0] }));
}

/** The field of a layer on each side of an ellipse, mode by mode in its elliptic coordinates. */
export function layerOnEllipse({ boundary, capacity, q, w, speed }, kind, density) {
  const single = kind === "single";
  const modes = modesOf((t) => density(boundary.point(t), boundary.normal(t), t) * (single ? speed(t) : 1));
  const weight = (k) => (k === 0 ? 0 : single ? 1 / (2 * k) : -1 / 2);
  const inner = scaledModes(modes, weight);
  const outer = scaledModes(modes, (k, sine) => weight(k) * (q ** k + (single === !sine ? 1 : -1)));
  const level = single ? -modes[0] * Math.log(capacity) : -modes[0];
  return {
    interior: realPart((z) => add(polynomial(inner, w(z)), polynomial(inner, over(q, w(z))), level)),
    exterior: realPart((z) =>
      add(polynomial(outer, over(1, w(z))), single ? times(-modes[0], log(times(capacity, w(z)))) : 0),
    ),
  };
}
