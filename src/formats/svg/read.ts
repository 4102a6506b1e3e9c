// From an SVG file to its regions and strokes.

import { InputError } from "../../errors.js";
import { EPSILON, largest } from "../../numerics/vectors.js";
import { Budget, type Drawing } from "../drawing/drawing.js";
import { regionsOf } from "../drawing/fill.js";
import { graphOf } from "../drawing/graph.js";
import { magnitudeOf, mapSegment, type Chain } from "../drawing/segments.js";
import { strokesOf } from "../drawing/strokes.js";
import { decode, rephrasing, type Source } from "../text.js";
import { cuttingFrame } from "./frames.js";
import { marksOf, type Mark } from "./scene.js";
import { isPainted } from "./styles.js";
import { parseXml, refuse, WHERE } from "./xml.js";

/** A fill closes every chain with a line. */
function closedUp({ segments }: Chain): Chain {
  return { segments: [...segments, { start: segments.at(-1)!.end, end: segments[0].start }], closed: true };
}

function draw({ chains: given, matrix, style, frames, id }: Mark, { regions, strokes }: Drawing, budget: Budget): void {
  if (matrix[0] * matrix[3] === matrix[1] * matrix[2] && Number.isFinite(matrix[0] * matrix[3])) return;
  const chains = given.map((chain) => ({ ...chain, segments: chain.segments.map((own) => mapSegment(matrix, own)) }));
  const frame = cuttingFrame(frames, chains);
  if (frame)
    throw new InputError(
      `the shape is cut by ${frame.name}, and clipping is not supported. Apply it to the shape, or release it.`,
    );
  const magnitude = largest(given.flatMap(({ segments }) => segments.map(magnitudeOf)));
  const rounding = 2 * EPSILON * magnitude * largest(matrix.slice(0, 4));

  const fill = (own: readonly Chain[]): Drawing["regions"] => {
    const rule =
      style["fill-rule"] === "evenodd" ? (winding: number) => winding % 2 !== 0 : (winding: number) => winding !== 0;
    return regionsOf(graphOf(own.map(closedUp), rounding, budget), rule, budget);
  };
  const filled = isPainted(style, "fill");
  if (filled) for (const region of fill(chains)) regions.push(id === undefined ? region : { ...region, id });
  if (!isPainted(style, "stroke")) return;
  for (const chain of chains)
    if (!filled || fill([chain]).length === 0)
      for (const stroke of strokesOf(chain, rounding, budget)) strokes.push(stroke);
}

/** The shapes of an SVG file, in its user units, with y downwards as written. Each element is filled on its own. */
export function readSvg(source: Source): Drawing {
  const drawing: Drawing = { regions: [], strokes: [] };
  const budget = new Budget();
  for (const mark of marksOf(parseXml(decode(WHERE, source))))
    rephrasing(
      () => draw(mark, drawing, budget),
      (cause, place) => refuse(mark.element, cause, place),
    );
  return drawing;
}
