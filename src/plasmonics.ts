export { particles } from "./api/particles.js";
export { ConvergenceError, InputError } from "./errors.js";
export type { Complex, HarmonicFunction, NearField, Particles, ParticlesOptions, Resonance } from "./types.js";
