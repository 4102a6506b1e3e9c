export { circle, curve, ellipse, kite, star } from "./api/curves.js";
export { arc, arcThrough, curveThrough, join, part, polygon, rectangle, segment } from "./api/outlines.js";
export { doubleLayer, singleLayer } from "./api/potential.js";
export { solveLaplace } from "./api/solve.js";
export { ellipsoid, mushroom, sphere, surface } from "./api/surfaces.js";
export { ConvergenceError, InputError } from "./errors.js";
export { currentBackend, useBackend, type Backend } from "./kernels/backend.js";
export type * from "./types.js";
