export { circle, curve, curveThrough, ellipse, kite, star } from "./api/curves.js";
export { doubleLayer, singleLayer } from "./api/potential.js";
export { solveLaplace } from "./api/solve.js";
export { ellipsoid, mushroom, sphere, surface } from "./api/surfaces.js";
export { ConvergenceError, InputError } from "./errors.js";
export { currentBackend, useBackend, type Backend } from "./kernels/backend.js";
export type * from "./types.js";
