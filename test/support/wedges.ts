// Domains with corners whose own singular functions are known. Each gives { solve, field, targets, corners }.

import { arc, circle, curve, part, polygon, segment, solveLaplace } from "layerpot";
import { abs, add, exp, log, minus, over, polar, power, realPart, times } from "./complex.js";
import { neumannOf, sumOf } from "./fields.js";
import { beside, fan, RADII, rings } from "./graded.js";
import { largest, range } from "./measure.js";
import { seeded } from "./random.js";

const { PI, sin, cos } = Math;

export const smoothField = realPart((z) => times([0.4, 0.3], exp(times([0.8, 0.5], z))));

/** The angle about a point, from the direction `inwards`. */
export function angleFrom(point, inwards) {
  const local = (z) => times(polar(1, -inwards), minus(z, point));
  return {
    value: (z) => log(local(z))[1],
    gradient: (z) => over([0, 1], [z[0] - point[0], point[1] - z[1]]),
  };
}

/** The condition of kind "D" or "N" that a field meets. */
export function conditionOf(kind, boundary, field) {
  return kind === "D" ? { boundary, dirichlet: field.value } : { boundary, neumann: neumannOf(field) };
}

/**
 * The unit sector of an angle, with faces of the kinds "DD", "NN" or "DN". The solution is r^λ sin λθ or r^λ cos λθ,
 * with the least λ that the faces allow, plus a smooth function.
 */
export function sector(degrees, kinds, vertex = [0, 0], start = 0.3) {
  const angle = (degrees * PI) / 180;
  const exponent = PI / angle / (kinds === "DN" ? 2 : 1);
  const phase = polar(1, (exponent * angle) / 2 - (kinds === "NN" ? 0 : PI / 2));
  const turn = polar(1, -start - angle / 2);
  const singular = realPart((z) => times(phase, power(times(turn, minus(z, vertex)), exponent)));
  const smooth = {
    value: (z) => smoothField.value(minus(z, vertex)),
    gradient: (z) => smoothField.gradient(minus(z, vertex)),
  };
  const field = sumOf(singular, smooth);
  const rim = arc((t) => add(vertex, polar(1, start + angle * t)));
  const corners = [vertex, rim.point(0), rim.point(1)];
  const faces = [segment(vertex, rim.point(0)), segment(rim.point(1), vertex)];
  const conditions = [...faces.map((face, k) => conditionOf(kinds[k], face, smooth)), conditionOf("D", rim, field)];
  return {
    solve: (options) => solveLaplace(conditions, options),
    field,
    targets: [...fan(vertex, start, start + angle), ...beside([...faces, rim], Math.min(0.1, angle / 100))],
    corners,
    tips: corners,
  };
}

/**
 * A uniform field outside two circular arcs through ±1, between which the domain has an angle kπ. The map
 * s = exp(iπ/4) ((z − 1) / (z + 1))^(1/2k) takes the domain to a quadrant, where the images of a dipole solve it.
 */
export function outsideLens(degrees, kinds, direction = 0.7) {
  const k = degrees / 180;
  const half = PI * (1 - k / 2);
  const [lower, upper] = [-1, 1].map((sign) =>
    arc((t) =>
      [-sign * sin(half * (2 * t - 1)), 2 * sign * sin(half * t) * sin(half * (1 - t))].map((x) => x / sin(half)),
    ),
  );
  const turn = polar(1 / k, -direction);
  const back = polar(1 / k, direction);
  const field = realPart((z) => {
    // On the left the reciprocal ratio is used, so that its power does not overflow.
    const sign = z[0] < 0 ? -1 : 1;
    const root = power(over(minus(z, sign), add(z, sign)), 0.5 / k);
    const w = times(root, root);
    const [less, more] = [times(sign, minus(1, w)), add(1, w)];
    if (kinds === "DN") return times(times(2, root), add(over(turn, less), over(times([0, 1], back), more)));
    return add(times(turn, over(more, less)), times(kinds === "NN" ? 1 : -1, times(back, over(less, more))));
  });
  const conditions = [upper, lower].map((boundary, j) => ({
    boundary,
    [kinds[j] === "D" ? "dirichlet" : "neumann"]: 0,
  }));
  const near = fan([0, 0], (-k * PI) / 2, (k * PI) / 2).map((w) => over(add(1, w), minus(1, w)));
  const corners = [
    [1, 0],
    [-1, 0],
  ];
  const walls = beside([lower, upper], -Math.min(0.1, k / 10));
  return {
    solve: (options) =>
      solveLaplace(conditions, { side: "exterior", gradientAtInfinity: polar(1, direction), ...options }),
    field,
    targets: [...near, ...near.map((z) => times(-1, z)), ...walls],
    corners,
    tips: corners,
    // Where u is 0 on the whole boundary, the field at infinity sets the scale.
    size: Math.max(...[upper.point(0.5), [1, 0]].map(abs), largest(walls.map(field.value))),
  };
}

/** The unit disc with a wedge of a material about the positive x axis, and the even singular function of its tip. */
export function materialWedge(degrees, permittivity) {
  const half = (degrees * PI) / 360;
  const mismatch = (p) => permittivity * sin(p * half) * cos(p * (PI - half)) + cos(p * half) * sin(p * (PI - half));
  let [low, high] = [1e-3, 1e-3];
  while (mismatch(high) > 0) [low, high] = [high, high + 1e-3];
  for (let i = 0; i < 60; i++) {
    const middle = (low + high) / 2;
    if (mismatch(middle) > 0) low = middle;
    else high = middle;
  }
  const [inner, outer] = [cos(low * (PI - half)), cos(low * half)];
  const sides = [realPart((z) => times(inner, power(z, low))), realPart((z) => times(outer, power(times(-1, z), low)))];
  const sideOf = ([x, y]) => sides[Math.abs(Math.atan2(y, x)) < half ? 0 : 1];
  const field = { value: (z) => sideOf(z).value(z), gradient: (z) => sideOf(z).gradient(z) };
  const wedge = polygon([[0, 0], ...range(9, (j) => polar(2, half * (j / 4 - 1)))]);
  const conditions = [conditionOf("D", circle(), field), { boundary: wedge, permittivity }];
  return {
    solve: (options) => solveLaplace(conditions, options),
    field,
    targets: [...fan([0, 0], -half, half), ...fan([0, 0], half, 2 * PI - half), ...rings([0.6, 0.99, 1], 61)],
    corners: [[0, 0], polar(1, half), polar(1, -half)],
  };
}

/** An anticlockwise polygon that the origin sees all of, with targets in each corner and beside each edge. */
export function randomPolygon(seed, count) {
  const random = seeded(seed);
  const corners = range(count, (j) => polar(0.3 + random(), (2 * PI * (j + 0.8 * random())) / count));
  const outline = polygon(corners);
  const near = corners.flatMap((corner) => RADII.map((r) => times(1 - r, corner)));
  const targets = [...near, ...beside(outline.edges, 0.01, 7).filter((point) => outline.contains(point))];
  return { outline, corners, targets, random };
}

/**
 * The Kármán–Trefftz section that is the image of the circle through 1 about `centre`, with its flow of unit speed at
 * an incidence. With a tail of 0° it is Joukowski's, and with the centre on the imaginary axis too it is a plate.
 */
export function section(centre, tailDegrees, incidence) {
  const k = 2 - tailDegrees / 180;
  const radius = abs(minus(1, centre));
  const camber = Math.asin(centre[1] / radius);
  const map = (zeta) => {
    if (k === 2) return add(zeta, over(1, zeta));
    const w = power(over(minus(zeta, 1), add(zeta, 1)), k);
    return times(k, over(add(1, w), minus(1, w)));
  };
  const onCircle = (t, r = 1) => add(centre, polar(r * radius, t - camber));
  const isPlate = centre[0] === 0;
  const circulation = -4 * PI * radius * sin(incidence + camber);
  /** The velocity at the image of ζ, from dW/dζ over dz/dζ. */
  const velocityAt = (zeta) => {
    const own = minus(zeta, centre);
    const terms = [polar(1, -incidence), over(polar(-radius * radius, incidence), times(own, own))];
    const [re, im] = over(add(...terms, over([0, -circulation / (2 * PI)], own)), map([...zeta, 1, 0]).slice(2));
    return [re, -im];
  };
  const streamAt = (zeta) => {
    const own = times(polar(1, -incidence), minus(zeta, centre));
    return add(own, over(radius * radius, own))[1] - (circulation / (2 * PI)) * Math.log(abs(own) / radius);
  };
  const plate = () => {
    if (camber === 0) return segment([-2, 0], [2, 0]);
    const bend = 2 / sin(2 * camber);
    const whole = circle({ center: [0, -bend * cos(2 * camber)], radius: bend });
    return part(whole, PI / 2 + 2 * camber, PI / 2 - 2 * camber);
  };
  const body = isPlate ? plate() : curve((t) => map(onCircle(t)));
  return { body, velocity: polar(1, incidence), circulation, map, onCircle, velocityAt, streamAt, tail: [k, 0] };
}
