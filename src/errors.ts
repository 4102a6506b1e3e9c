import type { Angles, Potential, Solution } from "./types.js";

/** Where a fault lies. Each field is there only if it applies. */
export interface Place {
  readonly point?: readonly number[];
  readonly parameter?: number | Angles;
  /** The position of the boundary in the list of conditions. */
  readonly boundaryIndex?: number;
}

/** Why a result is out of reach, and where. It is plain data, so it can wait in a shape or cross to a worker. */
export interface Fault extends Place {
  readonly message: string;
}

class PlacedError extends Error implements Place {
  /** Where the fault lies, if it has a place. */
  declare readonly point?: readonly number[];
  /** The boundary's parameter there. */
  declare readonly parameter?: number | Angles;
  /** The position of that boundary in the list of conditions. */
  declare readonly boundaryIndex?: number;

  constructor(message?: string, options: ErrorOptions & Place = {}) {
    super(message, options);
    for (const key of ["point", "parameter", "boundaryIndex"] as const)
      if (options[key] !== undefined) Object.assign(this, { [key]: options[key] });
  }
}

/** Bad input. The message names the argument, what it was, and the remedy. */
export class InputError extends PlacedError {
  override name = "InputError";
}

/** The tolerance is out of reach. The message says why and where. */
export class ConvergenceError<Result = Solution | Potential> extends PlacedError {
  override name = "ConvergenceError";

  constructor(
    message: string,
    /** The best result that was reached, if any. Its `errorEstimate` tells how good it is. */
    readonly solution?: Result,
    place?: Place,
  ) {
    super(message, place);
  }
}

/** A short rendering of any value, for error messages. */
export function describe(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (typeof value === "function") return "a function";
  if (typeof value === "bigint") return `${value}n`;
  if (Array.isArray(value) || value instanceof Float64Array || value instanceof Float32Array) {
    const items = Array.from((value as unknown[]).slice(0, 4), (item) =>
      Array.isArray(item) ? "[…]" : describe(item),
    );
    return `[${items.join(", ")}${value.length > 4 ? ", …" : ""}]`;
  }
  return typeof value === "object" && value !== null ? "an object" : String(value);
}

/** A number to a few digits, for error messages. */
export function brief(value: number, digits = 3): string {
  const rounded = Number(value.toPrecision(digits));
  return rounded !== 0 && Math.abs(rounded) < 1e-3 ? rounded.toExponential() : String(rounded);
}

/** A point to about a thousandth of `size`, for error messages. */
export function briefPoint(point: readonly number[], size: number): string {
  const step = 10 ** Math.floor(Math.log10(size) - 3);
  return `(${point.map((x) => brief(Math.round(x / step) * step, 15)).join(", ")})`;
}
