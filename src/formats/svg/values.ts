// The values of SVG's attributes: lists of numbers, lengths, transforms and view boxes. SVG 1.1, chapter 7.

import { describe } from "../../errors.js";
import type { Point2 } from "../../types.js";
import { mapPoint, type Matrix } from "../drawing/segments.js";
import { refuse, type Element } from "./xml.js";

export const NUMBER = String.raw`[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?`;
export const IDENTITY: Matrix = [1, 0, 0, 1, 0, 0];

const LENGTHS = new Map(Object.entries({ "": 1, px: 1, in: 96, cm: 96 / 2.54, mm: 96 / 25.4, pt: 96 / 72, pc: 16 }));
const ANGLES = new Map(Object.entries({ "": 1, deg: 1, rad: 180 / Math.PI, grad: 0.9, turn: 360 }));
const QUANTITY = new RegExp(String.raw`(${NUMBER})([a-zA-Z%]*)\s*,?\s*`, "y");

/** Numbers with their units, or nothing if the text is not a list of them. */
function quantities(given: string): [value: number, unit: string][] | undefined {
  const text = given.trim();
  const found: [number, string][] = [];
  for (QUANTITY.lastIndex = 0; QUANTITY.lastIndex < text.length;) {
    const match = QUANTITY.exec(text);
    if (!match) return undefined;
    found.push([Number(match[1]), match[2].toLowerCase()]);
  }
  return found;
}

export function numbersOf(element: Element, name: string): number[] {
  const text = element.attributes[name] ?? "";
  const list = quantities(text);
  if (!list?.every(([, unit]) => unit === ""))
    refuse(element, `${name} is ${describe(text)}. It must be a list of numbers.`);
  return list.map(([value]) => value);
}

/** A length in user units, if it is given. `whole` is what 100% stands for. */
export function lengthOf(element: Element, name: string, whole: number): number | undefined {
  const text = element.attributes[name]?.trim();
  if (!text || text === "auto") return undefined;
  const [[value, unit] = [NaN, ""], more] = quantities(text) ?? [];
  const length = unit === "%" ? (value * whole) / 100 : value * (LENGTHS.get(unit) ?? NaN);
  if (Number.isFinite(length) && !more) return length;
  const remedy =
    unit === "%"
      ? "A percentage needs a viewBox on the <svg>"
      : "It must be a number, or one in px, mm, cm, in, pt, pc or %";
  return refuse(element, `${name} is ${describe(text)}. ${remedy}.`);
}

export function sizeOf(element: Element, name: string, whole: number): number | undefined {
  const size = lengthOf(element, name, whole);
  return size !== undefined && size < 0 ? refuse(element, `${name} is ${size}. It must not be negative.`) : size;
}

/** The map that applies `inner` first. */
export function compose(outer: Matrix, inner: Matrix): Matrix {
  const [a, b, c, d] = outer;
  const [p, q, r, s, x, y] = inner;
  return [a * p + c * q, b * p + d * q, a * r + c * s, b * r + d * s, ...mapPoint(outer, [x, y])];
}

export function translation(x: number, y: number): Matrix {
  return [1, 0, 0, 1, x, y];
}

/** Exact at right angles. */
export function cosineAndSine(degrees: number): Point2 {
  const radians = ((degrees % 360) * Math.PI) / 180;
  const [cos, sin] = [Math.cos(radians), Math.sin(radians)];
  return degrees % 90 === 0 ? [Math.round(cos), Math.round(sin)] : [cos, sin];
}

function matrixOf(name: string, values: readonly number[]): Matrix | undefined {
  const [a, b, c] = values;
  const [cos, sin] = cosineAndSine(a);
  const rotation: Matrix = [cos, sin, -sin, cos, 0, 0];
  const forms: Record<string, Matrix> = {
    "matrix 6": values as unknown as Matrix,
    "translate 1": translation(a, 0),
    "translate 2": translation(a, b),
    "translatex 1": translation(a, 0),
    "translatey 1": translation(0, a),
    "scale 1": [a, 0, 0, a, 0, 0],
    "scale 2": [a, 0, 0, b, 0, 0],
    "scalex 1": [a, 0, 0, 1, 0, 0],
    "scaley 1": [1, 0, 0, a, 0, 0],
    "rotate 1": rotation,
    "rotate 3": compose(translation(b, c), compose(rotation, translation(-b, -c))),
    "skewx 1": [1, 0, sin / cos, 1, 0, 0],
    "skewy 1": [1, sin / cos, 0, 1, 0, 0],
  };
  return forms[`${name} ${values.length}`];
}

/** A list of transforms, as an attribute or as CSS. */
export function transformOf(element: Element, given = ""): Matrix {
  const text = given.trim().toLowerCase();
  const call = /([a-z]+)\s*\(([^()]*)\)[\s,]*/y;
  let whole = IDENTITY;
  while (call.lastIndex < text.length && text !== "none") {
    const [, name = "", list = ""] = call.exec(text) ?? [];
    const units = /^(rotate|skew)/.test(name) ? ANGLES : LENGTHS;
    const matrix = matrixOf(name, quantities(list)?.map(([value, unit]) => value * (units.get(unit) ?? NaN)) ?? []);
    if (!matrix?.every(Number.isFinite))
      refuse(element, `the transform ${describe(given)} is broken, or not supported.`);
    whole = compose(whole, matrix);
  }
  return whole;
}

export function viewBoxOf(element: Element): number[] | undefined {
  const box = numbersOf(element, "viewBox");
  if (box.length === 0) return undefined;
  if (box.length === 4 && box[2] >= 0 && box[3] >= 0) return box;
  return refuse(element, `viewBox is ${describe(box)}. It must be x, y, a width and a height.`);
}

/** The map that fits a view box into a viewport of this size at the origin, by `preserveAspectRatio`. */
export function fitViewBox(element: Element, box: readonly number[], size: Point2): Matrix {
  const text = element.attributes.preserveAspectRatio?.trim() || "xMidYMid";
  const match = /^(?:defer\s+)?(?:none|x(Min|Mid|Max)Y(Min|Mid|Max))(?:\s+(meet|slice))?$/.exec(text);
  if (!match) refuse(element, `preserveAspectRatio is ${describe(text)}, which SVG does not have.`);
  const stretch = [size[0] / box[2], size[1] / box[3]];
  const scales = match[1] ? stretch.map(() => Math[match[3] === "slice" ? "max" : "min"](...stretch)) : stretch;
  const [x, y] = scales.map((scale, k) => {
    const share = Math.max(0, ["Min", "Mid", "Max"].indexOf(match[k + 1])) / 2;
    return share * (size[k] - scale * box[k + 2]) - scale * box[k];
  });
  return [scales[0], 0, 0, scales[1], x, y];
}
