import * as Plot from "@observablehq/plot";
import { interpolateInferno, interpolateViridis } from "d3-scale-chromatic";
import { axis, MARGINS, panel, powerOfTen } from "./figure.js";

/** @import { Field } from "./field.js" */
/**
 * @typedef {object} Colours Equal bands of colour, whose edges are the level curves of a map.
 * @property {string} label
 * @property {[number, number]} range
 * @property {string[]} bands As #rrggbb.
 * @property {(value: number) => string} [tickFormat]
 */

/**
 * @param {(fraction: number) => string} scheme
 * @param {number} count
 * @returns {string[]}
 */
function bandsOf(scheme, count) {
  return Array.from({ length: count }, (_, i) => scheme((i + 0.5) / count));
}

/**
 * Colours that span a field's values.
 * @param {string} label
 * @param {Field} field
 * @returns {Colours}
 */
export function valueColours(label, { values }) {
  const finite = Float64Array.from(values).filter(Number.isFinite).sort();
  return { label, range: [finite[0], finite[finite.length - 1]], bands: bandsOf(interpolateViridis, 24) };
}

/**
 * Colours for log₁₀ of an error, one for each decade.
 * @param {number} lowest
 * @param {number} highest
 * @returns {Colours}
 */
export function errorColours(lowest = -16, highest = 0) {
  const bands = bandsOf(interpolateInferno, highest - lowest);
  return { label: "absolute error", range: [lowest, highest], bands, tickFormat: powerOfTen };
}

/**
 * @param {Colours} colours
 * @param {number} height Of the frame beside it.
 * @returns {Element}
 */
export function colourBar({ label, range, bands, tickFormat }, height) {
  const step = (range[1] - range[0]) / bands.length;
  return panel({
    width: 86,
    height: height + MARGINS.marginTop + MARGINS.marginBottom,
    marginLeft: 2,
    marginRight: 70,
    y: { ...axis(label), axis: "right", domain: range, ticks: 6, tickFormat },
    marks: [
      Plot.rect(bands, {
        y1: (_, i) => range[0] + i * step,
        y2: range[1],
        fill: (band) => band,
        shapeRendering: "crispEdges",
      }),
      Plot.frame(),
    ],
  });
}
