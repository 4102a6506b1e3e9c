// Reads a picture back as a person would: positions from the ticks of its axes, and values from its colour bar.

import { Resvg } from "@resvg/resvg-js";
import { SaxesParser } from "saxes";

/** Every element, with the classes of its ancestors. Throws if the document is not well-formed XML. */
export function elementsOf(svg: string) {
  const [all, open] = [[], []];
  const parser = new SaxesParser({ xmlns: true });
  parser.on("opentag", ({ name, attributes }) => {
    const own = Object.fromEntries(Object.entries(attributes).map(([key, { value }]) => [key, value]));
    all.push({ ...own, name, text: "", within: open.map((ancestor) => ancestor.class) });
    open.push(all.at(-1));
  });
  parser.on("text", (text) => (open.at(-1).text += text));
  parser.on("closetag", () => open.pop());
  parser.write(svg).close();
  return all;
}

const linesIn = ({ d }) =>
  d
    .split("M")
    .slice(1)
    .map((line) => line.split("L").map((pair) => pair.split(" ").map(Number)));
const numberIn = ({ text }) => Number(text.replaceAll("−", "-"));

/** The line through the first and the last of some pairs. */
function through(pairs) {
  const [[a, fa], [b, fb]] = [pairs[0], pairs.at(-1)];
  return (x) => fa + ((fb - fa) * (x - a)) / (b - a);
}

export function readPicture(svg: string) {
  const elements = elementsOf(svg);
  const textsIn = (group) => elements.filter(({ name, within }) => name === "text" && within.includes(group));
  // A label's baseline is 4 pixels below its tick.
  const ticks = (group, anchor, place) =>
    textsIn(group)
      .filter((text) => text["text-anchor"] === anchor && Number.isFinite(numberIn(text)))
      .map((text) => [place === "x" ? Number(text.x) : text.y - 4, numberIn(text)]);
  const axes = [ticks("axes", "middle", "x"), ticks("axes", "end", "y")];
  const pointAt = (pixel) => axes.map((pairs, k) => through(pairs)(pixel[k]));
  const pixelOf = (point) => axes.map((pairs, k) => through(pairs.map(([a, b]) => [b, a]))(point[k]));
  const frame = elements.find((element) => element.class === "picture");
  const corner = elements
    .find(({ name }) => name === "g")
    .transform.match(/[\d.]+/g)
    .map(Number);
  const bar = elements.find(({ name, within }) => name === "image" && within.includes("colour-bar"));
  const barTicks = ticks("colour-bar", undefined, "y");
  const isLog =
    barTicks.length > 2 &&
    Math.abs(through(barTicks)(barTicks[1][0]) - barTicks[1][1]) > 0.01 * Math.abs(barTicks.at(-1)[1] - barTicks[0][1]);
  const barValue = (y) =>
    isLog ? Math.exp(through(barTicks.map(([at, value]) => [at, Math.log(value)]))(y)) : through(barTicks)(y);

  let image;
  function colourOf([x, y]) {
    if (!image) {
      const { width, pixels } = new Resvg(svg, { font: { loadSystemFonts: false } }).render();
      image = { width, pixels };
    }
    const at = 4 * (Math.floor(corner[1] + y) * image.width + Math.floor(corner[0] + x));
    return [...image.pixels.subarray(at, at + 3)];
  }
  const ofClass = (name) => elements.filter((element) => element.class === name);
  return {
    isLog,
    ofClass,
    captions: [...textsIn("axes"), ...textsIn("colour-bar")]
      .filter((text) => Number.isNaN(numberIn(text)))
      .map(({ text }) => text),
    /** The size of a pixel along each axis. */
    pixel: [0, 1].map((k) => Math.abs(pointAt([1, 1])[k] - pointAt([0, 0])[k])),
    /** Left, bottom, right and top. */
    box: [...pointAt([0, Number(frame.height)]), ...pointAt([Number(frame.width), 0])],
    range: [barValue(Number(bar.y) + Number(bar.height)), barValue(Number(bar.y))],
    lines: (name) =>
      ofClass(name).flatMap((path) =>
        linesIn(path).map((line) => Object.assign(line.map(pointAt), { level: Number(path["data-level"]) })),
      ),
    colourAt: (point) => colourOf(pixelOf(point)),
    /** Where the colour at a point lies on the bar. */
    valueAt(point) {
      const colour = colourOf(pixelOf(point));
      const rows = Array.from({ length: bar.height - 2 }, (_, k) => Number(bar.y) + k + 1.5);
      const misses = rows.map((y) =>
        Math.hypot(...colourOf([Number(bar.x) + 7, y]).map((part, k) => part - colour[k])),
      );
      return Math.min(...misses) < 6 ? barValue(rows[misses.indexOf(Math.min(...misses))]) : NaN;
    },
  };
}

/** The largest |f| over the vertices of some lines and the middles of their steps. NaN if there are none. */
export function worstAlong(lines, f): number {
  const misses = lines.flatMap((line) =>
    line.flatMap((point, k) =>
      [point, point.map((x, axis) => (x + line[Math.max(0, k - 1)][axis]) / 2)].map((own) => Math.abs(f(own, line))),
    ),
  );
  return misses.reduce((a, b) => Math.max(a, b), misses.length > 0 ? 0 : NaN);
}

export function lengthOf(lines): number {
  const steps = lines.flatMap((line) => line.slice(1).map(([x, y], k) => Math.hypot(x - line[k][0], y - line[k][1])));
  return steps.reduce((a, b) => a + b, 0);
}
