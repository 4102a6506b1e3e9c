import type { HarmonicFunction, Points } from "../types.js";

/** Options of `createPool`. */
export interface PoolOptions {
  /** The most workers that run at once, from 1 to 256. By default one for each core. */
  workers?: number;
}

/** Options of one call to a pool. */
export interface PoolCallOptions {
  /** Aborting it rejects the call at once with the signal's reason. */
  signal?: AbortSignal;
  /** Told a fraction that rises to 1. Throwing from it rejects the call with what was thrown. */
  onProgress?: (fraction: number) => void;
  /**
   * By default the call copies its points before it returns, which holds the caller for a time that grows with their
   * number. With `false` it returns at once and reads them as it goes: leave them unchanged until the call has settled.
   */
  copy?: boolean;
}

/**
 * Workers that evaluate solutions and potentials by the default method, on the back end that is current at the call.
 * Calls may overlap, and are served in order.
 */
export interface Pool {
  /** The value at each point, as from `u.evaluate`. */
  evaluate<P>(u: HarmonicFunction<P>, points: Points<NoInfer<P>>, options?: PoolCallOptions): Promise<Float64Array>;
  /** The gradient at each point, interleaved, as from `u.gradient`. */
  gradient<P>(u: HarmonicFunction<P>, points: Points<NoInfer<P>>, options?: PoolCallOptions): Promise<Float64Array>;
  /** Lets the calls already made finish, then ends the workers. Later calls reject. */
  close(): Promise<void>;
}
