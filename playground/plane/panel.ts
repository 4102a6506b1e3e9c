// The paper's tour: one smooth outline, and each method's error near it.

import type { Curve, Point2 } from "layerpot";
import { byId, showCode } from "../dom.js";
import { makeClient } from "../jobs/client.js";
import { FARTHEST, NARROWEST, WHOLE_VIEW, WIDEST, type Panel, type State, type Update } from "../link/state.js";
import { makeHandles, type Handle } from "../picture/handles.js";
import { showScale } from "../picture/scale.js";
import { INK, makeStage, type Stage } from "../picture/stage.js";
import { clamp, toShares, viewRound, type Chord } from "../picture/view.js";
import { handlesOf, keyOf, methodsOf, outlineOf, roundedForUrl } from "./problem.js";
import { drawProfile } from "./profile.js";
import type { Reply } from "./worker.js";

function handlesFor(state: State, update: Update): Handle[] {
  const flat = handlesOf(state);
  const rounded = (to: Point2): number[] => to.map((x) => roundedForUrl(clamp(x, -FARTHEST, FARTHEST)));
  const handles = Array.from({ length: flat.length / 2 }, (_, j): Handle => ({
    label: `Point ${j + 1} of the outline`,
    point: [flat[2 * j], flat[2 * j + 1]],
    move: (to) => update({ outline: "custom", points: flat.toSpliced(2 * j, 2, ...rounded(to)) }),
  }));
  const [x, y] = state.hole;
  if (state.hole.length)
    handles.push({ label: "The hole", point: [x, y], move: (to) => update({ hole: rounded(to) }) });
  return handles;
}

/** A view that holds every handle. */
function wholeView(state: State): number[] {
  const points = handlesFor(state, () => {}).map(({ point }) => point);
  const fits = points.every((point) => toShares(WHOLE_VIEW, point).every((share) => share > 0 && share < 1));
  return fits ? WHOLE_VIEW : viewRound(points, 1.25).map(roundedForUrl);
}

function bindControls(current: () => State, update: Update, stage: Stage, outline: () => Curve | undefined): void {
  const zoomToMark = (factor: number): void => {
    const mark = outline()?.point(current().mark);
    if (mark) update({ view: [...mark, stage.zoomed(factor, mark)[2]] });
  };
  const actions: Record<string, () => void> = {
    "tour-problem": () => update({ method: "quadrature", show: "error", hole: [], view: wholeView(current()) }),
    "tour-zoom": () => zoomToMark(0.01),
    "tour-cure": () => update({ method: "auto", show: "field" }),
    "zoom-in": () => zoomToMark(0.1),
    "zoom-out": () => {
      const [[x, y, width], whole] = [current().view, wholeView(current())];
      update({ view: 10 * width < whole[2] ? [x, y, 10 * width] : whole });
    },
    "zoom-reset": () => update({ view: wholeView(current()) }),
    hole: () => update({ hole: current().hole.length ? [] : [0, 0], view: wholeView(current()) }),
  };
  for (const [id, action] of Object.entries(actions)) byId(id).onclick = action;

  // Another outline is not where the view was. This runs after the page has taken the new choice.
  document.querySelector<HTMLElement>("[name=outline]")!.onchange = actions["zoom-reset"];
  stage.canvas.onclick = (event) => {
    const parameter = outline()?.closest(stage.pointAt(event)).parameter;
    if (parameter !== undefined) update({ mark: current().view[2] > 1 ? roundedForUrl(parameter) : parameter });
  };
}

export function planePanel(current: () => State, update: Update): Panel {
  let overlay: { chords: Chord[]; mark: Point2 } | undefined;
  let built: { key?: string; curve?: Curve } = {};

  /** The page builds the outline only to aim at it, and never during a drag. One that is at fault is not replaced. */
  function outline(): Curve | undefined {
    const key = keyOf(current());
    try {
      if (key !== built.key) built = { key, curve: outlineOf(current()) };
    } catch {
      built.key = key;
    }
    return built.curve;
  }

  const stage = makeStage("plane-canvas", {
    view: () => current().view,
    setView: (view) => update({ view: view.map((x) => clamp(x, -WIDEST, WIDEST)) }),
    widths: () => [NARROWEST, WIDEST],
    nearest: (point) => outline()?.closest(point).point,
  });
  const placeHandles = makeHandles(stage.canvas);
  bindControls(current, update, stage, outline);

  function draw(): void {
    const pen = stage.draw();
    if (!overlay) return;
    pen.stroke(overlay.chords, INK, 2);
    pen.dot(overlay.mark, "#e02020");
  }

  const client = makeClient<State, Reply>(
    () => new Worker(new URL("./worker.ts", import.meta.url), { type: "module" }),
    {
      reply(reply, { view }) {
        if ("profile" in reply) return drawProfile(reply.profile);
        if ("picture" in reply) {
          stage.show(reply.picture);
          showScale(byId("plane-scale"), reply.picture.legend, "u", reply.worst);
          return draw();
        }
        overlay = reply;
        const width = Number(view[2].toPrecision(2)).toExponential().replace("e+0", "");
        byId("plane-status").textContent = `The picture is ${width} wide. ${reply.status}`;
        byId("plane-message").textContent = reply.message;
        showCode("plane", reply.code);
      },
      fault: ({ message }) => (byId("plane-message").textContent = message),
      busy: (busy) => (stage.canvas.ariaBusy = String(busy)),
    },
  );

  return (state) => {
    const methods = methodsOf(state);
    if (!methods.includes(state.method)) return update({ method: "auto" });
    for (const option of document.querySelectorAll<HTMLOptionElement>("[name=method] option"))
      option.disabled = !methods.includes(option.value as State["method"]);
    byId("hole").textContent = state.hole.length ? "Remove the hole" : "Add a hole";
    client.submit({ ...state, problem: undefined }, keyOf(state));
    placeHandles(handlesFor(state, update), state.view);
    draw();
  };
}
