// Observable Plot without a browser: a figure is rows of its panels, or of results of `plot`, in one PNG file.

import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import * as Plot from "@observablehq/plot";
import { Resvg } from "@resvg/resvg-js";
import { parseHTML } from "linkedom";
import UPNG from "upng-js";

const { document } = parseHTML("<!doctype html><html></html>");
const FONTS = "DejaVu Sans, Verdana, Arial, sans-serif";
const PALETTE_SIZE = 256;

const MARGINS = { marginTop: 30, marginRight: 14, marginBottom: 42, marginLeft: 56 };

/**
 * @param {Plot.PlotOptions & { title?: string }} options
 * @returns {Element}
 */
export function panel({ title, marks = [], ...options }) {
  const heading = Plot.text(title ? [title] : [], { frameAnchor: "top", dy: -20, fontSize: 13, fontWeight: "bold" });
  const svg = Plot.plot({ document, ...MARGINS, ...options, marks: [...marks, heading] });
  svg.setAttribute("font-family", FONTS);
  svg.setAttribute("font-size", "12");
  return svg;
}

/**
 * @param {string} label
 * @returns {Plot.ScaleOptions}
 */
export function axis(label) {
  return { label, labelAnchor: "center", labelArrow: "none" };
}

/**
 * @param {number} exponent
 * @returns {string}
 */
export function powerOfTen(exponent) {
  const raised = String(Math.round(exponent)).replace(/\d/g, (digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)]);
  return raised === "⁰" ? "1" : `10${raised.replace("-", "⁻")}`;
}

/**
 * Sets the panels side by side, row under row.
 * @param {(Element | string)[][]} rows
 * @returns {string}
 */
function compose(rows) {
  const parts = [];
  let width = 0;
  let height = 0;
  for (const row of rows) {
    let [left, tallest] = [0, 0];
    for (const svg of row.map((own) => (typeof own === "string" ? own : own.outerHTML))) {
      const [wide, high] = ["width", "height"].map((key) => parseFloat(svg.split(` ${key}="`, 2)[1]));
      parts.push(`<g transform="translate(${left} ${height})">${svg}</g>`);
      [left, tallest] = [left + wide, Math.max(tallest, high)];
    }
    width = Math.max(width, left);
    height += tallest;
  }
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}">${parts.join("")}</svg>`;
}

/**
 * @param {string} path
 * @param {(Element | string)[][]} rows
 * @param {number} zoom Pixels of the file for each unit of a panel's size.
 * @returns {void}
 */
export function saveFigure(path, rows, zoom = 1.25) {
  const image = new Resvg(compose(rows), { background: "white", fitTo: { mode: "zoom", value: zoom } }).render();
  const png = UPNG.encode([new Uint8Array(image.pixels).buffer], image.width, image.height, PALETTE_SIZE);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, new Uint8Array(png));
  console.log(`Wrote ${path}`);
}
