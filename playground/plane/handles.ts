// The points by which the outline and the hole are moved, with a pointer or the arrow keys.

import type { Point2 } from "layerpot";
import { byId, element } from "../dom.js";
import { FARTHEST, type State, type Update } from "../state.js";
import { toShares } from "./picture.js";
import { handlesOf, roundedForUrl } from "./problem.js";

const STEP = 0.05;
const ARROWS: Record<string, Point2> = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/** Where in the plane a pointer is. */
export function pointerAt({ clientX, clientY }: MouseEvent, [x, y, width]: readonly number[]): Point2 {
  const box = byId("plane-canvas").getBoundingClientRect();
  return [x + width * ((clientX - box.left) / box.width - 0.5), y - width * ((clientY - box.top) / box.height - 0.5)];
}

/** Returns the function that puts the handles in their places. The hole's handle comes last. */
export function makeHandles(current: () => State, update: Update): () => void {
  const buttons: HTMLButtonElement[] = [];
  const places = (): number[] => [...handlesOf(current()), ...current().hole];

  function move(index: number, to: readonly number[]): void {
    const points = [...handlesOf(current())];
    const place = to.map((x) => roundedForUrl(Math.max(-FARTHEST, Math.min(FARTHEST, x))));
    if (2 * index === points.length) return update({ hole: place });
    points.splice(2 * index, 2, ...place);
    update({ outline: "custom", points });
  }

  function makeButton(index: number): HTMLButtonElement {
    const button = element("button", { className: "handle" });
    button.onpointerdown = (event) => button.setPointerCapture(event.pointerId);
    button.onpointermove = (event) => {
      if (button.hasPointerCapture(event.pointerId)) move(index, pointerAt(event, current().view));
    };
    button.onkeydown = (event) => {
      if (!Object.hasOwn(ARROWS, event.key)) return;
      event.preventDefault();
      move(
        index,
        ARROWS[event.key].map((sign, k) => places()[2 * index + k] + STEP * sign),
      );
    };
    return byId("plane-stage").appendChild(button);
  }

  return () => {
    const { view, hole } = current();
    const flat = places();
    while (2 * buttons.length < flat.length) buttons.push(makeButton(buttons.length));
    buttons.forEach((button, j) => {
      const shares = toShares(view, [flat[2 * j], flat[2 * j + 1]]);
      button.hidden = !shares.every((share) => share >= 0 && share <= 1);
      button.ariaLabel = hole.length && 2 * j + 2 === flat.length ? "The hole" : `Point ${j + 1} of the outline`;
      Object.assign(button.style, { left: `${100 * shares[0]}%`, top: `${100 * shares[1]}%` });
    });
  };
}
