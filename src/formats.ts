export { ConvergenceError, InputError } from "./errors.js";
export type { Drawing, Region } from "./formats/drawing/drawing.js";
export { readGeoJson } from "./formats/geojson.js";
export { readSvg } from "./formats/svg/read.js";
export { readAirfoil } from "./formats/tables/airfoil.js";
export { readPoints } from "./formats/tables/points.js";
export type { Source } from "./formats/text.js";
