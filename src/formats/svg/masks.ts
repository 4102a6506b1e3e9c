// Masks are not supported, but one opaque rectangle only clips, and so is a frame.

import type { Point2 } from "../../types.js";
import type { Matrix } from "../drawing/segments.js";
import { isPainted, type Style } from "./styles.js";
import { lengthOf } from "./values.js";
import type { Element } from "./xml.js";

const WHITE = /^(white|#fff|#ffffff|rgb\(\s*255[\s,]+255[\s,]+255\s*\))$/;
const SOLID = /^([a-z]+|#[\da-f]{3}|#[\da-f]{6}|rgb\([^,/]*(,[^,/]*){2}\))$/;
const BOUNDS = ["x", "y", "width", "height"];

/** Whether a mask's shape lets all through. `styles` lead from the mask to the shape. */
export function isOpaque(styles: readonly Style[]): boolean {
  const own = styles.at(-1)!;
  return (
    (styles[0]["mask-type"] === "alpha" ? SOLID : WHITE).test(own.fill ?? "black") &&
    isPainted(own, "fill") &&
    !isPainted(own, "stroke") &&
    (own.visibility ?? "visible") === "visible" &&
    [own["fill-opacity"], ...styles.slice(1).map(({ opacity }) => opacity)].every((x = "1") => Number(x) >= 1)
  );
}

/** The frames of a mask's own bounds, or nothing if they are shares of what it masks. The default ones cut nothing. */
export function boundsOf(mask: Element, viewport: Point2): Matrix[] | undefined {
  const { attributes } = mask;
  if (attributes.maskUnits !== "userSpaceOnUse") return BOUNDS.some((name) => attributes[name]) ? undefined : [];
  const [x, y, width, height] = BOUNDS.map(
    (name, k) => lengthOf(mask, name, viewport[k % 2]) ?? (k < 2 ? -0.1 : 1.2) * viewport[k % 2],
  );
  return width > 0 && height > 0 ? [[width, 0, 0, height, x, y]] : undefined;
}
