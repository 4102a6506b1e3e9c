// The chains that the `d` of a <path> draws. SVG 1.1, chapter 8.

import svgpath from "svgpath";
import { describe } from "../../errors.js";
import { distance } from "../../geometry/curves/piece.js";
import { EPSILON, largest } from "../../numerics/vectors.js";
import type { Point2 } from "../../types.js";
import { MOST_SEGMENTS } from "../drawing/drawing.js";
import { cubic, ellipticArc, quadratic, roughArea, samplesOf, type Chain, type Segment } from "../drawing/segments.js";
import { cosineAndSine, NUMBER } from "./values.js";
import { refuse, type Element } from "./xml.js";

const ARGUMENT_COUNTS: Record<string, number> = { m: 2, l: 2, h: 1, v: 1, c: 6, s: 4, q: 4, t: 2, a: 7 };
const LONG_RUN = 4096;
/** Relative steps miss their start by up to this many units of their last decimal place, or this share of the coordinates. */
const MISS_UNITS = 5;
const MISS_SHARE = 1e-5;
/** A gap is such a miss only if it is below these shares of the chain's mean width and of its last segment. */
const MISS_OF_WIDTH = 0.01;
const MISS_OF_SEGMENT = 0.1;

/** svgpath takes quadratic time over a command that is repeated without its letter, so long runs get their letters. */
function withLetters(data: string): string {
  const [number, flag] = [NUMBER, "[01]"].map((token) => new RegExp(String.raw`\s*(${token})\s*,?`, "y"));
  return data.replace(/([mlhvcsqta])([^a-df-z]*)/gi, (whole, letter: string, run: string) => {
    if (run.length < LONG_RUN) return whole;
    const count = ARGUMENT_COUNTS[letter.toLowerCase()];
    const repeated = { m: "l", M: "L" }[letter] ?? letter;
    const words = [letter];
    for (let k = 0, at = 0; ; k++) {
      const token = count === 7 && (k % 7 === 3 || k % 7 === 4) ? flag : number;
      token.lastIndex = at;
      const match = token.exec(run);
      if (!match) return `${words.join(" ")} ${run.slice(at)}`;
      words.push(k > 0 && k % count === 0 ? repeated + match[1] : match[1]);
      at = token.lastIndex;
    }
  });
}

/** a + b for two decimals, so that rounding does not build up along a path. */
function addDecimals(a: number, b: number): number {
  const size = Math.max(Math.abs(a), Math.abs(b));
  const scale = 10 ** (13 - Math.ceil(Math.log10(size)));
  const rounded = Math.round((a + b) * scale) / scale;
  return Math.abs(rounded - (a + b)) <= 2 * EPSILON * size ? rounded : a + b;
}

/** An arc by its ends (SVG 1.1, appendix F.6), worked out in the frame in which its ellipse is the unit circle. */
function arcBetween(start: Point2, end: Point2, [width, height, degrees, large, sweep]: readonly number[]): Segment {
  const [rx, ry] = [Math.abs(width), Math.abs(height)];
  const [cos, sin] = cosineAndSine(degrees);
  const [dx, dy] = [(end[0] - start[0]) / 2, (end[1] - start[1]) / 2];
  const [x, y] = [(cos * dx + sin * dy) / rx, (cos * dy - sin * dx) / ry];
  const halfChord = Math.hypot(x, y);
  if (rx === 0 || ry === 0 || halfChord === 0) return { start, end };
  // Radii that are too small grow. The angle is ill-conditioned at a half turn, so one within rounding of it is one.
  const isHalf = halfChord >= 1 - 4 * EPSILON * (1 + largest([...start, ...end]) / Math.min(rx, ry));
  const half = isHalf ? Math.PI / 2 : large ? Math.PI - Math.asin(halfChord) : Math.asin(halfChord);
  const scale = isHalf ? 1 : 1 / halfChord;
  const back = (p: number, q: number): Point2 => [
    scale * (cos * rx * p - sin * ry * q),
    scale * (sin * rx * p + cos * ry * q),
  ];
  return ellipticArc(start, end, back(x, y), sweep ? back(y, -x) : back(-y, x), half);
}

/** Whether a chain of rounded relative steps was meant to end at its start. `unit` is the path's last decimal place. */
function missesStart(segments: readonly Segment[], unit: number): boolean {
  const [{ start }, last] = [segments[0], segments.at(-1)!];
  const gap = distance(start, last.end);
  if (gap === 0 || unit === 1 || gap > Math.max(MISS_UNITS * unit, MISS_SHARE * largest(start))) return false;
  const lengths = segments.map((segment) =>
    samplesOf(segment, 8).reduce((length, point, j, all) => length + distance(point, all[Math.max(0, j - 1)]), 0),
  );
  const width = (2 * Math.abs(roughArea(segments))) / lengths.reduce((a, b) => a + b);
  return gap <= MISS_OF_WIDTH * width && gap <= MISS_OF_SEGMENT * lengths.at(-1)!;
}

function commandsOf(element: Element, given: string): [string, ...number[]][] {
  const data = withLetters(given);
  const { segments, err } = svgpath(data);
  if (err) {
    const [, cause, offset = 0] = /^SvgPath: ([^]*?)(?: \(at pos (\d+)\))?$/.exec(err)!;
    refuse(element, `the path data are broken at ${describe(data.slice(+offset, +offset + 50))}: ${cause}.`);
  }
  if (segments.length > MOST_SEGMENTS)
    refuse(element, `there are more than ${MOST_SEGMENTS} segments, which is the limit.`);
  const broken = segments.find(([letter, ...values]) => /r/i.test(letter) || !values.every(Number.isFinite));
  return broken ? refuse(element, `the path data are broken at ${describe(broken.join(" "))}.`) : segments;
}

export function chainsOfPath(element: Element): Chain[] {
  const data = element.attributes.d ?? "";
  if (data.trim() === "none") return [];
  let decimals = 0;
  for (const [fraction] of data.matchAll(/\.\d+/g)) decimals = Math.max(decimals, fraction.length - 1);
  const chains: Chain[] = [];
  let segments: Segment[] = [];
  let here: Point2 = [0, 0];
  let first = here;
  let anyRelative = false;
  /** The last control point, if the last command was a cubic or a quadratic. */
  let control: { kind: "C" | "Q"; point: Point2 } | undefined;

  const finish = (closed: boolean): void => {
    if (segments.length > 0) {
      if (anyRelative && missesStart(segments, 10 ** -decimals)) segments.push({ ...segments.pop()!, end: first });
      else if (closed) segments.push({ start: here, end: first });
      chains.push({ segments, closed });
    }
    [segments, anyRelative] = [[], false];
  };
  for (const [letter, ...values] of commandsOf(element, data)) {
    const command = letter.toUpperCase();
    const relative = command !== letter;
    const coordinate = (i: number, axis: number): number => (relative ? addDecimals(here[axis], values[i]) : values[i]);
    const point = (i: number): Point2 => [coordinate(i, 0), coordinate(i + 1, 1)];
    const before = control;
    const mirrored = (kind: string): Point2 =>
      before?.kind === kind ? [2 * here[0] - before.point[0], 2 * here[1] - before.point[1]] : here;
    control = undefined;
    if (command === "M" || command === "Z") {
      finish(command === "Z");
      here = first = command === "M" ? point(0) : first;
      continue;
    }
    const end: Point2 =
      command === "H"
        ? [coordinate(0, 0), here[1]]
        : command === "V"
          ? [here[0], coordinate(0, 1)]
          : point(values.length - 2);
    if (command === "C" || command === "S") {
      control = { kind: "C", point: point(values.length - 4) };
      segments.push(cubic(here, command === "C" ? point(0) : mirrored("C"), control.point, end));
    } else if (command === "Q" || command === "T") {
      control = { kind: "Q", point: command === "Q" ? point(0) : mirrored("Q") };
      segments.push(quadratic(here, control.point, end));
    } else segments.push(command === "A" ? arcBetween(here, end, values) : { start: here, end });
    anyRelative ||= relative;
    here = end;
  }
  finish(false);
  return chains;
}
