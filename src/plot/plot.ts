// The page: a title, the picture in its frame, and the colour bar.

import type { AnyPoint } from "../api/boundary.js";
import type { Point2 } from "../types.js";
import { CHARACTER, drawAxes, drawColourBar } from "./axes.js";
import { schemeFor } from "./colours.js";
import { frame } from "./framing.js";
import { checkSettings } from "./options.js";
import { drawPicture } from "./picture.js";
import { quantityOf } from "./quantity.js";
import { subjectOf } from "./subject.js";
import { element, INK, text } from "./svg.js";
import type { PlotOptions, Plottable } from "./types.js";

/** In pixels. */
const MARGINS = { left: 72, right: 102, top: 14, bottom: 46 };
const TITLE = { size: 14, line: 19, character: 9.3 };
/** Long enough for a caption with an offset and a unit. */
const LEAST_BAR = 170;
/** A wider or a narrower document is a page of one of these widths, scaled. So the work has a bound, and text has room. */
const PAGE_WIDTHS = [400, 1200];
/** The most that a frame may be higher than the room is wide. */
const TALLEST = 1.15;

/** Breaks text at line ends, and at spaces where a line would pass `most` characters. */
function wrapped(title: string, most: number): string[] {
  const line = new RegExp(`\\S.{0,${most - 1}}(?=\\s|$)|\\S{${most}}`, "gu");
  return title.match(line) ?? [];
}

/**
 * Draws a solution, a potential, a flow or a near field, and returns one self-contained SVG document. In 3D it draws a
 * slice. Every option has a default that suits the function.
 */
export function plot<P extends AnyPoint = Point2>(u: Plottable<P>, options?: PlotOptions<NoInfer<P>>): string {
  const subject = subjectOf(u);
  const settings = checkSettings(options as PlotOptions<AnyPoint> | undefined, subject.dimension);
  const quantity = quantityOf(subject, settings.show);
  const width = Math.max(PAGE_WIDTHS[0], Math.min(PAGE_WIDTHS[1], settings.width));
  const room = width - MARGINS.left - MARGINS.right;
  const framing = frame(subject, settings, [room, TALLEST * room]);
  const { view } = framing;
  const { picture, scale } = drawPicture(subject, quantity, framing, settings);

  const { title = "", label = quantity.label } = settings;
  const heading = wrapped(title, Math.floor((width - 2 * MARGINS.top) / TITLE.character));
  const bar = Math.max(view.height, LEAST_BAR, Math.min(room, CHARACTER * label.length));
  const above = MARGINS.top + TITLE.line * heading.length;
  const left = MARGINS.left + Math.floor((room - view.width) / 2);
  const top = above + Math.ceil((bar - view.height) / 2);
  const height = Math.max(top + view.height + MARGINS.bottom, above + bar + MARGINS.top);
  const attributes = {
    xmlns: "http://www.w3.org/2000/svg",
    "xmlns:xlink": "http://www.w3.org/1999/xlink",
    width: settings.width,
    height: Math.round((height * settings.width) / width),
    viewBox: `0 0 ${width} ${height}`,
    role: "img",
    "font-family": "Helvetica, Arial, DejaVu Sans, sans-serif",
    "font-size": 12,
    fill: INK,
  };
  const bold = { "font-size": TITLE.size, "font-weight": "bold", "text-anchor": "middle" };
  return element("svg", attributes, [
    text(title, {}, "title"),
    element("rect", { width, height, fill: "#fff" }),
    ...heading.map((line, k) => text(line, { class: "title", x: width / 2, y: TITLE.line * (k + 1) + 2, ...bold })),
    element("g", { transform: `translate(${left} ${top})` }, [
      picture,
      drawAxes(view),
      drawColourBar(view, bar, scale, schemeFor(quantity), label),
    ]),
  ]);
}
