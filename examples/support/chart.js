import * as Plot from "@observablehq/plot";
import { axis, panel, powerOfTen } from "./figure.js";

/** @typedef {{ name: string, x: number, y: number }} Sample */
/** @typedef {{ label: string, log?: boolean, domain?: [number, number] }} Axis */

/** Okabe and Ito's colours, which stay distinct to colour-blind readers. */
const COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#000000", "#d55e00"];
const HEIGHT = 330;

/**
 * @param {Axis} options
 * @returns {Plot.ScaleOptions}
 */
function scale({ label, log, domain }) {
  const tickFormat = (/** @type {number} */ value) =>
    Math.abs(Math.log10(value) - Math.round(Math.log10(value))) < 1e-9 ? powerOfTen(Math.log10(value)) : "";
  return { ...axis(label), domain, grid: true, ticks: 6, ...(log && { type: "log", tickFormat }) };
}

/**
 * Lines, or with `dots` points alone. Each of `names` has the colour of its place in the list.
 * @param {{ title: string, x: Axis, y: Axis, names: string[], samples: Sample[], dots?: boolean }} options
 * @returns {Element}
 */
export function chartPanel({ title, x, y, names, samples, dots }) {
  return panel({
    title,
    width: 410,
    height: HEIGHT,
    marginLeft: 66,
    x: scale(x),
    y: { ...scale(y), labelOffset: 62 },
    color: { domain: names, range: COLOURS },
    marks: [
      Plot.frame(),
      dots ? null : Plot.line(samples, { x: "x", y: "y", stroke: "name", clip: true }),
      Plot.dot(samples, { x: "x", y: "y", fill: "name", r: 2, clip: true }),
    ],
  });
}

/**
 * @param {string[]} names As given to `chartPanel`.
 * @param {string[]} shown
 * @returns {Element}
 */
export function legend(names, shown = names) {
  const rows = { x: () => 0, y: (/** @type {string} */ name) => shown.indexOf(name) };
  return panel({
    width: 130,
    height: HEIGHT,
    marginLeft: 8,
    x: { axis: null, domain: [0, 1] },
    y: { axis: null, domain: [12, -0.5] },
    color: { domain: names, range: COLOURS },
    marks: [
      Plot.dot(shown, { ...rows, fill: (name) => name, r: 4 }),
      Plot.text(shown, { ...rows, textAnchor: "start", dx: 10 }),
    ],
  });
}
