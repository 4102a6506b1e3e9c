// A picture that can be panned, pinched and scrolled. The last image moves at once, while the worker makes the next.

import { select } from "d3-selection";
import { zoom, zoomIdentity, type D3ZoomEvent } from "d3-zoom";
import type { Point2 } from "layerpot";
import { byId } from "../dom.js";
import type { Picture } from "./paint.js";
import { clamp, fromShares, toShares, type Chord, type View } from "./view.js";

export const INK = "#1b2430";
/** Scrolling this many pixels doubles the scale. Browsers report a trackpad's pinch as a slow wheel with Ctrl. */
const PIXELS_PER_DOUBLING = { wheel: 200, pinch: 50 };
/** By a wheel event's `deltaMode`: pixels, lines, pages. */
const PIXELS_PER_UNIT = [1, 33, 400];

export interface StageOwner {
  view(): View;
  setView(view: number[]): void;
  /** The narrowest and the widest view. */
  widths(): readonly number[];
  /** The point of the boundary that is nearest to a point. */
  nearest(point: Point2): Point2 | undefined;
}

export interface Pen {
  stroke(chords: readonly Chord[], colour: string, width: number): void;
  dot(point: Point2, colour: string): void;
}

export interface Stage {
  readonly canvas: HTMLCanvasElement;
  show(picture: Picture): void;
  /** Draws the last picture in the present view, and returns a pen to draw over it. */
  draw(faded?: boolean): Pen;
  /** Where in the plane a pointer is. */
  pointAt(event: MouseEvent): Point2;
  /** The view after a zoom that keeps a point in its place. */
  zoomed(factor: number, fixed: Point2): number[];
}

/** Clears a square canvas and sizes it to its box. The context draws in CSS pixels, of which there are `side` across. */
export function prepare(canvas: HTMLCanvasElement): { context: CanvasRenderingContext2D; side: number } {
  const side = canvas.clientWidth || 1;
  const pixels = Math.round(side * Math.min(2, devicePixelRatio));
  if (canvas.width !== pixels || canvas.height !== pixels) canvas.width = canvas.height = pixels;
  const context = canvas.getContext("2d")!;
  context.setTransform(pixels / side, 0, 0, pixels / side, 0, 0);
  context.clearRect(0, 0, side, side);
  return { context, side };
}

export function putImage(canvas: HTMLCanvasElement, image: ImageData): void {
  canvas.width = canvas.height = image.width;
  canvas.getContext("2d")!.putImageData(image, 0, 0);
}

export function sharesAt(canvas: HTMLElement, { clientX, clientY }: MouseEvent): Point2 {
  const box = canvas.getBoundingClientRect();
  return [(clientX - box.left) / box.width, (clientY - box.top) / box.height];
}

function doublings({ deltaY, deltaMode, ctrlKey }: WheelEvent): number {
  return clamp((-deltaY * PIXELS_PER_UNIT[deltaMode]) / PIXELS_PER_DOUBLING[ctrlKey ? "pinch" : "wheel"], -1, 1);
}

/** Applies each step of a gesture to the view itself, which buttons and links change too. */
function bindGestures({ canvas, pointAt, zoomed }: Stage, owner: StageOwner): void {
  /** Near the boundary a zoom holds on to it, since no hand could at twelve orders of magnitude. */
  const held = (point: Point2): Point2 => {
    const near = owner.nearest(point);
    return near && Math.hypot(near[0] - point[0], near[1] - point[1]) < owner.view()[2] / 20 ? near : point;
  };
  const onWheel = (event: WheelEvent): void => {
    event.preventDefault();
    owner.setView(zoomed(2 ** -doublings(event), held(pointAt(event))));
  };
  canvas.parentElement!.addEventListener("wheel", onWheel, { passive: false });

  let last = zoomIdentity;
  const onStep = ({ transform }: D3ZoomEvent<HTMLCanvasElement, unknown>): void => {
    const side = canvas.clientWidth;
    const [across, down] = last.apply(transform.invert([side / 2, side / 2]));
    const centre = fromShares(owner.view(), [across / side, down / side]);
    owner.setView([...centre, zoomed(last.k / transform.k, centre)[2]]);
    last = transform;
  };
  const gestures = zoom<HTMLCanvasElement, unknown>().touchable(true).clickDistance(5).on("zoom", onStep);
  select(canvas).call(gestures).on("wheel.zoom dblclick.zoom", null);
}

function makePen(context: CanvasRenderingContext2D, place: (point: Point2) => Point2): Pen {
  context.lineCap = context.lineJoin = "round";
  return {
    stroke(chords, strokeStyle, lineWidth) {
      Object.assign(context, { strokeStyle, lineWidth }).beginPath();
      chords.forEach(([a, b], k) => {
        if (a !== chords[k - 1]?.[1]) context.moveTo(...place(a));
        context.lineTo(...place(b));
      });
      context.stroke();
    },
    dot(point, fillStyle) {
      Object.assign(context, { fillStyle, strokeStyle: INK, lineWidth: 2 }).beginPath();
      context.arc(...place(point), 6, 0, 2 * Math.PI);
      context.fill();
      context.stroke();
    },
  };
}

export function makeStage(id: string, owner: StageOwner): Stage {
  const canvas = byId<HTMLCanvasElement>(id);
  const image = document.createElement("canvas");
  let imageView: View | undefined;
  const stage: Stage = {
    canvas,
    show(picture) {
      putImage(image, picture.image);
      imageView = picture.view;
    },
    draw(faded = false) {
      const { context, side } = prepare(canvas);
      const view = owner.view();
      const place = (point: Point2): Point2 => {
        const [across, down] = toShares(view, point);
        return [side * across, side * down];
      };
      if (imageView && imageView[3] === view[3] && imageView[2] < 200 * view[2]) {
        const width = (side * imageView[2]) / view[2];
        context.globalAlpha = faded ? 0.2 : 1;
        context.drawImage(image, ...place(fromShares(imageView, [0, 0])), width, width);
        context.globalAlpha = 1;
      }
      return makePen(context, place);
    },
    pointAt: (event) => fromShares(owner.view(), sharesAt(canvas, event)),
    zoomed(factor, fixed) {
      const [view, [least, most]] = [owner.view(), owner.widths()];
      const width = clamp(view[2] * factor, least, most);
      return [...fixed.map((x, k) => x + ((view[k] - x) * width) / view[2]), width];
    },
  };
  bindGestures(stage, owner);
  return stage;
}
