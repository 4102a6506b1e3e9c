import * as Plot from "@observablehq/plot";
import { PNG } from "pngjs";
import { colourBar, valueColours } from "./colours.js";
import { interpolate } from "./field.js";
import { axis, MARGINS, panel, saveFigure } from "./figure.js";

/** @import { Point2 } from "layerpot" */
/** @import { Colours } from "./colours.js" */
/** @import { Field } from "./field.js" */
/**
 * @typedef {object} MapOptions
 * @property {string} title
 * @property {Field} field
 * @property {Point2[][]} outlines
 * @property {boolean} [exterior] Whether the domain lies outside all the outlines.
 * @property {Point2[][]} [lines]
 * @property {[string, string]} [axes]
 * @property {number} [height] Of the frame.
 * @property {Plot.Markish[]} [marks]
 */

const SUPERSAMPLING = 2;

/**
 * Plot's own raster mark needs a canvas, which Node lacks.
 * @param {Field} field
 * @param {Colours} colours
 * @param {number} width
 * @param {number} height
 * @returns {string} A data URL.
 */
function paint(field, { range: [low, high], bands }, width, height) {
  const png = new PNG({ width, height });
  const pixels = bands.map((band) => parseInt(`${band.slice(1)}ff`, 16));
  for (let i = 0; i < width * height; i++) {
    const value = interpolate(field, ((i % width) + 0.5) / width, (Math.floor(i / width) + 0.5) / height);
    const band = Math.max(0, Math.min(bands.length - 1, Math.floor((bands.length * (value - low)) / (high - low))));
    png.data.writeUInt32BE(Number.isNaN(band) ? 0 : pixels[band], 4 * i);
  }
  return `data:image/png;base64,${PNG.sync.write(png, { filterType: 0, deflateLevel: 1 }).toString("base64")}`;
}

/**
 * The painted field, with white over what lies outside the domain.
 * @param {MapOptions} options
 * @param {Colours} colours
 * @returns {Plot.RenderFunction}
 */
function raster({ field, outlines, exterior }, colours) {
  return (_index, { x, y }, _values, frame, { document }) => {
    const { marginLeft: left, marginTop: top } = frame;
    const width = frame.width - left - frame.marginRight;
    const height = frame.height - top - frame.marginBottom;
    const rings = outlines.map((ring) => `M${ring.map(([a, b]) => `${x?.(a)},${y?.(b)}`).join("L")}Z`);
    if (!exterior) rings.push(`M${left},${top}h${width}v${height}h${-width}Z`);
    const group = document.createElementNS("http://www.w3.org/2000/svg", "g");
    group.innerHTML = `<image x="${left}" y="${top}" width="${width}" height="${height}"
        href="${paint(field, colours, SUPERSAMPLING * width, SUPERSAMPLING * height)}"></image>
      <path fill="white" fill-rule="evenodd" d="${rings.join("")}"></path>`;
    return group;
  };
}

/**
 * @param {MapOptions} options
 * @param {Colours} colours
 * @param {Omit<Plot.PlotOptions, "title">} [overrides]
 * @returns {Element}
 */
export function mapPanel(options, colours, overrides) {
  const { title, field, outlines, lines = [], axes = ["x", "y"], height = 400, marks = [] } = options;
  const width = Math.round((height * (field.x[1] - field.x[0])) / (field.y[1] - field.y[0]));
  const margins = { ...MARGINS, ...overrides };
  return panel({
    title,
    width: width + margins.marginLeft + margins.marginRight,
    height: height + margins.marginTop + margins.marginBottom,
    x: { ...axis(axes[0]), domain: field.x, ticks: 5 },
    y: { ...axis(axes[1]), domain: field.y, ticks: 5, labelOffset: 44 },
    marks: [
      raster(options, colours),
      ...lines.map((line) => Plot.line(line, { stroke: "white", strokeWidth: 0.8, clip: true })),
      ...outlines.map((ring) => Plot.line(ring, { curve: "linear-closed", strokeWidth: 0.7 })),
      ...marks,
    ],
    ...overrides,
  });
}

/**
 * Draws one field with its colour bar.
 * @param {string} path
 * @param {MapOptions & { label: string }} options
 * @returns {void}
 */
export function saveMap(path, { label, height = 400, ...options }) {
  const colours = valueColours(label, options.field);
  saveFigure(path, [[mapPanel({ ...options, height }, colours), colourBar(colours, height)]]);
}
