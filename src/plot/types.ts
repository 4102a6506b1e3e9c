// The public types of `layerpot/plot`.

import type { Flow, HarmonicFunction, Point2 } from "../types.js";

/** What `plot` draws. Functions in a list share one picture; where their domains overlap, the first is shown. */
export type Plottable<P = Point2> =
  | HarmonicFunction<P>
  | readonly HarmonicFunction<P>[]
  | { readonly re: HarmonicFunction<P>; readonly im: HarmonicFunction<P> }
  | Flow;

/** The range of each of the picture's two axes, from left to right or from bottom to top. */
export type PlotBox = { readonly [axis in "x" | "y" | "z"]?: readonly [from: number, to: number] };

/** What a function given as `show` is told about a point of the domain. */
export interface PlotSample<P> {
  /** The position. */
  point: P;
  /** The function's value: for a flow the stream function's, and for a complex field the real part's. */
  value: number;
  /** The gradient of that value. */
  gradient: P;
}

/** Options of `plot`. */
export interface PlotOptions<P = Point2> {
  /** Plain text above the picture. */
  title?: string;
  /** Plain text beside the colour bar. By default it names what is shown. */
  label?: string;
  /** By default the whole of a bounded domain, or else the bodies and their surroundings. */
  box?: PlotBox;
  /** The plane to draw in 3D, such as `{ y: 0 }`. By default one that cuts the bodies and in which u varies. */
  slice?: { readonly x: number } | { readonly y: number } | { readonly z: number };
  /** What the colours mean. By default `"value"`; for a flow `"speed"`, and for a complex field `"gradient"`. */
  show?: "value" | "gradient" | "speed" | "pressure" | ((sample: PlotSample<P>) => number);
  /** The values at the two ends of the colour bar. */
  range?: readonly [least: number, most: number];
  /** By default `"linear"`, except for a gradient that spans decades. */
  scale?: "linear" | "log";
  /** Level curves of what is shown: whether, about how many, or at which levels. */
  contours?: boolean | number | readonly number[];
  /** Lines along the gradient, or a flow's streamlines: whether, or about how many. By default only for a flow. */
  fieldLines?: boolean | number;
  /** Points to mark, each under its name. */
  marks?: Readonly<Record<string, P>>;
  /** Of the whole document, in pixels, from 240 to 10,000. Default 640. */
  width?: number;
}
