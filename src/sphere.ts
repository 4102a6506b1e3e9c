export { henyeyGreenstein, scatter, scatterAt, type ScatterOptions } from "./api/scatter.js";
export { sphereFunction, type SphereFunctionOptions } from "./api/sphere-fit.js";
export { fromPole, poissonIntegral, type SphereFunction } from "./api/sphere-function.js";
export { ConvergenceError, InputError } from "./errors.js";
export type { Angles, Point3, Points } from "./types.js";
