// What the page and its worker share.

import { ellipsoid, mushroom, type Point3 } from "layerpot";
import type { State } from "../state.js";

/** `reach` is how far each surface extends along x, y and z. */
export const SURFACES = {
  mushroom: { make: mushroom, code: "mushroom()", reach: [2, 4, 2] },
  ellipsoid: {
    make: () => ellipsoid({ radii: [1, 1.5, 2] }),
    code: "ellipsoid({ radii: [1, 1.5, 2] })",
    reach: [1, 1.5, 2],
  },
};

export const exact = ([x, y, z]: Point3): number => 1 / Math.hypot(x - 5, y - 4, z - 3);
export const EXACT_CODE = "([x, y, z]) => 1 / Math.hypot(x - 5, y - 4, z - 3)";

export type SliceRequest = Pick<State, "surface" | "axis" | "slice" | "show"> & { size: number };

export type Reply =
  | { progress: number }
  | { n: number; errorEstimate: number; milliseconds: number; request: SliceRequest; values: Float64Array };

/** The slice's axis, its place on that axis, and the width of a square that shows it. */
export function planeOf({ surface, axis, slice }: Omit<SliceRequest, "size">): {
  index: number;
  level: number;
  width: number;
} {
  const index = "xyz".indexOf(axis);
  const { reach } = SURFACES[surface];
  return {
    index,
    level: Number((slice * reach[index]).toFixed(3)),
    width: 2.2 * Math.max(...reach.toSpliced(index, 1)),
  };
}
