// What lies inside the frame, from the colours at the back to the boundaries in front.

import { InputError } from "../errors.js";
import { colourScale, roundLevels, type ColourScale } from "./colour-scale.js";
import { image, schemeFor } from "./colours.js";
import { fieldLines, streamlines, type Barriers } from "./field-lines.js";
import type { Framing } from "./framing.js";
import { distancesTo, extended } from "./grid.js";
import { levelCurves, ringsAbove } from "./level-curves.js";
import { clip, type Line } from "./lines.js";
import { WHERE, type Settings } from "./options.js";
import { outlineOf, uncovered } from "./outlines.js";
import { batchOf, gradientNoise, type Batch, type Quantity } from "./quantity.js";
import { sampleGrids } from "./sampling.js";
import { sectionOf } from "./sections.js";
import type { Subject } from "./subject.js";
import { element, INK, path, text } from "./svg.js";
import type { View } from "./view.js";

const USUAL_CONTOURS = 16;
const USUAL_LINES = 32;
const BODY_COLOUR = "#d4d4d4";

function countOf(given: boolean | number, usual: number): number {
  return typeof given === "number" ? given : given ? usual : 0;
}

function barriersOf(subject: Subject, { view, bodies }: Framing): Barriers {
  const { ground, dimension } = subject;
  const whole = bodies.map((body, c) =>
    view.slice ? sectionOf(body, view) : outlineOf(body, body.isInterface ? bodies.slice(c + 1) : [], view),
  );
  const lines = uncovered(whole, bodies, subject, view);
  const [walls, interfaces] = [false, true].map((wanted) =>
    lines.filter((_, c) => bodies[c].isInterface === wanted).flat(),
  );
  if (ground !== undefined && view.axes[1] === dimension - 1) {
    const y = view.pixelAlong(1, ground);
    walls.push(
      ...clip(
        [
          [0, y],
          [view.width, y],
        ],
        view,
      ),
    );
  }
  return { size: view, walls, interfaces, distances: distancesTo([...walls, ...interfaces], view) };
}

/** What the lines are drawn from: a flow's stream function, or else −∇u along the axes of the pixels. */
function guidesOn(batch: Batch, { flow, dimension }: Subject, { axes, steps }: View): Float64Array[] {
  if (flow) return [batch.values()];
  const all = batch.gradients();
  return axes.map((axis, k) =>
    new Float64Array(all.length / dimension).map((_, i) => -Math.sign(steps[k]) * all[dimension * i + axis]),
  );
}

function linesFrom([first, second]: Float64Array[], subject: Subject, barriers: Barriers, count: number): Line[] {
  if (!subject.flow) return fieldLines([first, second], barriers, count, gradientNoise(subject));
  const [dividing] = subject.values(Float64Array.from(subject.bodies[0].shape.point(0.5)));
  return streamlines(first, barriers.size, count, dividing);
}

function drawContours(grid: Float64Array, view: View, scale: ColourScale, given: Settings["contours"] & {}): string[] {
  const count = typeof given === "object" ? 0 : countOf(given, USUAL_CONTOURS);
  const inside = (level: number): boolean => Math.abs(scale.shareOf(level) - 0.5) < 0.5 - 1e-9;
  const levels = typeof given === "object" ? given : count > 0 ? roundLevels(scale, count).filter(inside) : [];
  return (scale.flat ? [] : levels).map((level) =>
    path(levelCurves(grid, view, scale.justAbove(level)), {
      class: "contour",
      "data-level": String(level),
      stroke: scale.shareOf(level) < 0.35 ? "#fff" : "#000",
      "stroke-opacity": 0.4,
      "stroke-width": 0.7,
    }),
  );
}

/** The rings round what is not domain. A signed distance has its zero on the boundary itself, between pixels' centres. */
function outsideOf(shown: Float64Array, { size, distances }: Barriers): Line[] {
  const signed = distances.slice();
  for (let i = 0; i < signed.length; i++) if (!Number.isNaN(shown[i])) signed[i] = -signed[i] - Number.MIN_VALUE;
  return ringsAbove(signed, size, 0);
}

function drawMarks(marks: Settings["marks"], view: View): string[] {
  return marks.map(([name, point]) => {
    const [x, y] = view.pixelOf(point);
    if (!(x >= 0 && y >= 0 && x <= view.width && y <= view.height)) return "";
    const place = { x: x + (x < view.width / 2 ? 7 : -7), y: y + (y < 20 ? 15 : -6) };
    return element("g", { class: "mark", "font-weight": "bold", "text-anchor": x < view.width / 2 ? "start" : "end" }, [
      element("circle", { cx: x, cy: y, r: 3.5, fill: "#fff", stroke: INK, "stroke-width": 1.5 }),
      text(name, { ...place, stroke: "#fff", "stroke-width": 3 }),
      text(name, place),
    ]);
  });
}

export function drawPicture(
  subject: Subject,
  quantity: Quantity,
  framing: Framing,
  settings: Settings,
): { picture: string; scale: ColourScale } {
  const { view, bounded } = framing;
  const { width, height } = view;
  const { contours = !subject.flow && typeof settings.show !== "function" } = settings;
  const lineCount = countOf(settings.fieldLines ?? subject.flow !== undefined, USUAL_LINES);
  const barriers = barriersOf(subject, framing);
  const { walls, interfaces, distances } = barriers;
  const [shown, ...guides] = sampleGrids(
    (pixels) => {
      const batch = batchOf(subject, view.pointsAt(pixels));
      return [quantity.on(batch), ...(lineCount > 0 ? guidesOn(batch, subject, view) : [])];
    },
    view,
    distances,
  );
  if (!shown.some(Number.isFinite))
    throw new InputError(
      `${WHERE}: no pixel has a finite value. The ${view.slice ? "slice or the " : ""}box misses the domain, or the domain is thinner than a pixel there.`,
    );

  const scale = colourScale(shown, quantity, settings);
  const filled = extended(shown, view);
  const picture = element(
    "svg",
    { class: "picture", width, height, "stroke-linejoin": "round", "stroke-linecap": "round" },
    [
      image(filled, scale.shareOf, view, schemeFor(quantity), { width, height }),
      ...drawContours(filled, view, scale, contours),
      path(lineCount > 0 ? linesFrom(guides, subject, barriers, lineCount) : [], {
        class: "field-lines",
        stroke: "#fff",
        "stroke-opacity": 0.85,
        "stroke-width": 0.9,
      }),
      path([...walls, ...interfaces], { stroke: "#fff", "stroke-opacity": 0.35, "stroke-width": 2.6 }),
      path(interfaces, { class: "interfaces", stroke: INK, "stroke-width": 1 }),
      path(outsideOf(shown, barriers), {
        class: "outside",
        fill: bounded ? "#fff" : BODY_COLOUR,
        "fill-rule": "evenodd",
      }),
      path(walls, { class: "boundaries", stroke: INK, "stroke-width": 1.4 }),
      ...drawMarks(settings.marks, view),
    ],
  );
  return { picture, scale };
}
