// A visitor's own problem, as a link stores it. Links are kept and passed on, so the meaning of a member never changes:
// a new member must be optional, and any other change needs a new version in state.ts.

import { Inflate, deflateSync, strFromU8, strToU8 } from "fflate";
import * as v from "valibot";

export const LIMITS = {
  shapes: 200,
  points: 1000,
  coordinate: 1e12,
  formula: 200,
  fileBytes: 500_000,
  /** Of the unpacked text. JSON spends up to six bytes on one of a file's. */
  jsonBytes: 4_000_000,
};
/** Deflate expands at most 1032-fold, so a piece of this size unpacks to about a megabyte at most. */
const PIECE_BYTES = 1024;

const between = (least: number, most: number): v.GenericSchema<number> =>
  v.pipe(v.number(), v.minValue(least), v.maxValue(most));
const index = v.pipe(between(0, 1e6), v.integer());
const coordinate = between(-LIMITS.coordinate, LIMITS.coordinate);
const point = v.strictTuple([coordinate, coordinate]);
const formula = v.pipe(v.string(), v.maxLength(LIMITS.formula));

const condition = v.strictObject({
  kind: v.picklist(["dirichlet", "neumann", "robin", "flux"]),
  data: formula,
  /** Of a Robin condition; 1 if it is left out. */
  coefficient: v.optional(formula),
});

const role = {
  /** One for the whole shape, or one for each edge. */
  conditions: v.pipe(v.array(condition), v.minLength(1), v.maxLength(32_768)),
  /** Makes the shape a material, whose conditions are not used. */
  permittivity: v.optional(formula),
};

const shape = v.variant("form", [
  /** Edge k runs from point k to the next. The outline is smooth except at the points that `corners` counts from 0. */
  v.strictObject({
    form: v.literal("outline"),
    points: v.pipe(v.array(point), v.minLength(3), v.maxLength(LIMITS.points)),
    corners: v.pipe(v.array(index), v.maxLength(LIMITS.points)),
    ...role,
  }),
  v.strictObject({ form: v.literal("circle"), center: point, radius: between(0, LIMITS.coordinate), ...role }),
  /** Ring 0 is the outer outline of a region of the scene's file, and the rest are its holes. */
  v.strictObject({ form: v.literal("file"), region: index, ring: index, ...role }),
]);

const scene = v.strictObject({
  /** A line is a potential with its impedance. A flow and a metal take every shape as a body, whatever its conditions. */
  kind: v.picklist(["potential", "line", "flow", "metal"]),
  /** `ground` is outside the shapes and above y = 0. `field` is outside them, in a uniform field of strength 1. */
  domain: v.picklist(["interior", "exterior", "ground", "field"]),
  /** The direction of the stream or the field, in degrees from the x-axis towards the y-axis. */
  angle: between(-180, 180),
  /** The real and imaginary parts of a metal's permittivity. */
  metal: v.strictTuple([between(-1e3, 1e3), between(0, 1e3)]),
  colour: v.picklist(["value", "gradient"]),
  shapes: v.pipe(v.array(shape), v.minLength(1), v.maxLength(LIMITS.shapes)),
  /** `bytes` has one character for each byte, so that the reader decides the encoding. */
  file: v.optional(
    v.strictObject({
      name: v.pipe(v.string(), v.maxLength(255)),
      format: v.picklist(["svg", "geojson", "airfoil"]),
      bytes: v.pipe(v.string(), v.maxLength(LIMITS.fileBytes), v.regex(/^[^\u0100-\uffff]*$/)),
    }),
  ),
});

export type Scene = v.InferOutput<typeof scene>;
export type Shape = Scene["shapes"][number];
export type Condition = Shape["conditions"][number];

/** The scene as JSON in UTF-8, deflated (RFC 1951) and written in base64url without padding. */
export function packScene(given: Scene): string {
  const bytes = deflateSync(strToU8(JSON.stringify(given)));
  return btoa(strFromU8(bytes, true)).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

function inflate(packed: string): string {
  const bytes = strToU8(atob(packed.replaceAll("-", "+").replaceAll("_", "/")), true);
  const decoder = new TextDecoder();
  let text = "";
  let size = 0;
  const stream = new Inflate((piece, last) => {
    size += piece.length;
    if (size > LIMITS.jsonBytes) throw new RangeError(`it unpacks to more than ${LIMITS.jsonBytes} bytes`);
    text += decoder.decode(piece, { stream: !last });
  });
  for (let start = 0; start < bytes.length; start += PIECE_BYTES)
    stream.push(bytes.subarray(start, start + PIECE_BYTES), start + PIECE_BYTES >= bytes.length);
  return text;
}

/** The scene that `given` is. Otherwise it throws, and names the member at fault without quoting its text. */
export function checkScene(given: unknown): Scene {
  const result = v.safeParse(scene, given, { abortEarly: true });
  if (result.success) return result.output;
  const [{ path = [], expected, requirement }] = result.issues;
  const keys = path.map(({ key }) => key);
  if (expected === "never") throw new Error(`${["problem", ...keys.slice(0, -1)].join(".")} has an unknown member`);
  const limit = typeof requirement === "number" ? `passes the limit of ${requirement}` : "is missing or not valid";
  throw new Error(`${["problem", ...keys].join(".")} ${limit}`);
}

export function unpackScene(packed: string): Scene {
  let given: unknown;
  try {
    given = JSON.parse(inflate(packed));
  } catch (error) {
    throw new Error(error instanceof RangeError ? error.message : "it is cut short or damaged", { cause: error });
  }
  return checkScene(given);
}
