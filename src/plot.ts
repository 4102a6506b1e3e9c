export { InputError } from "./errors.js";
export { plot } from "./plot/plot.js";
export type { PlotBox, PlotOptions, PlotSample, Plottable } from "./plot/types.js";
