// The points by which shapes are moved, with a pointer or the arrow keys. None can be moved out of the picture.

import type { Point2 } from "layerpot";
import { element } from "../dom.js";
import { sharesAt } from "./stage.js";
import { clamp, fromShares, toShares, type View } from "./view.js";

/** As shares of the picture: the step of an arrow key, and the margin that a handle keeps. */
const STEP = 1 / 80;
const MARGIN = 0.02;
/** A press that moves fewer pixels is a click. */
const SLACK_PIXELS = 3;
/** More handles in view would hide the shape, so none shows until the visitor zooms in. */
const MOST_IN_VIEW = 100;
const ARROWS: Record<string, Point2> = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export interface Handle {
  /** Tells the handle from all others. */
  readonly label: string;
  readonly point: Point2;
  readonly style?: string;
  /** `first` is true at the start of a drag. */
  move(to: Point2, first: boolean): void;
  press?(): void;
}

/** Returns the function that puts a list of handles in their places over a canvas. */
export function makeHandles(canvas: HTMLElement): (handles: readonly Handle[], view: View) => void {
  const buttons = new Map<string, HTMLButtonElement>();
  let shown = new Map<string, Handle>();
  let view: View;
  let dragged: string | undefined;

  function makeButton(label: string): HTMLButtonElement {
    const button = element("button", { ariaLabel: label });
    const move = (shares: number[], first: boolean): void => {
      const [across, down] = shares.map((share) => clamp(share, MARGIN, 1 - MARGIN));
      shown.get(label)!.move(fromShares(view, [across, down]), first);
    };
    let start: PointerEvent;
    button.onpointerdown = (event) => button.setPointerCapture((start = event).pointerId);
    button.onlostpointercapture = () => (dragged = undefined);
    button.onclick = () => shown.get(label)!.press?.();
    button.onpointermove = (event) => {
      if (!button.hasPointerCapture(event.pointerId)) return;
      const first = dragged !== label;
      if (first && Math.hypot(event.clientX - start.clientX, event.clientY - start.clientY) < SLACK_PIXELS) return;
      dragged = label;
      move([...sharesAt(canvas, event)], first);
    };
    button.onkeydown = (event) => {
      if (!Object.hasOwn(ARROWS, event.key)) return;
      event.preventDefault();
      const shares = toShares(view, shown.get(label)!.point).map((share, k) => share + STEP * ARROWS[event.key][k]);
      move(shares, !event.repeat);
    };
    buttons.set(label, button);
    return canvas.parentElement!.appendChild(button);
  }

  return (handles, present) => {
    view = present;
    const inView = handles.filter(({ point }) => toShares(view, point).every((share) => share >= 0 && share <= 1));
    const kept = inView.filter(({ label }) => inView.length <= MOST_IN_VIEW || label === dragged);
    shown = new Map(kept.map((handle) => [handle.label, handle]));
    for (const [label, button] of buttons) {
      if (shown.has(label)) continue;
      button.remove();
      buttons.delete(label);
    }
    for (const { label, point, style = "" } of kept) {
      const button = buttons.get(label) ?? makeButton(label);
      const [left, top] = toShares(view, point).map((share) => `${100 * share}%`);
      button.className = `handle ${style}`;
      Object.assign(button.style, { left, top });
    }
  };
}
