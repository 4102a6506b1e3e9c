// A visitor's own problem.

import type { Point2 } from "layerpot";
import { byId, showCode } from "../dom.js";
import { makeClient } from "../jobs/client.js";
import type { Fault } from "../jobs/serve.js";
import type { Scene } from "../link/scene.js";
import type { Panel, State, Update } from "../link/state.js";
import { makeHandles } from "../picture/handles.js";
import { showScale } from "../picture/scale.js";
import { makeStage } from "../picture/stage.js";
import { makeEditor } from "./editor.js";
import { edgeCount, snap } from "./edits.js";
import { explain } from "./faults.js";
import { groupsOf } from "./groups.js";
import { drawShapes, drawSketch, handlesOf, nearestEdge } from "./overlay.js";
import { NAMES, showResults } from "./results.js";
import { Session, type Selection } from "./session.js";
import { extendSketch, makeTools } from "./tools.js";
import type { Job, Reply, Results } from "./worker.js";

/** A click this near an edge picks it. */
const REACH_PIXELS = 14;
/** The narrowest and the widest picture, relative to the one that fits the shapes. */
const ZOOM_RANGE = [1e-7, 30];

/** With `extend`, the edge joins or leaves those that are selected. */
function selectionAt(
  { scene, selection }: Session,
  point: Point2,
  reach: number,
  extend: boolean,
): Selection | undefined {
  const found = nearestEdge(scene, point);
  if (!found || found.distance > reach) return undefined;
  const { shape, edge } = found;
  if (edgeCount(scene.shapes[shape], scene) === 1) return { shape };
  const before = (extend && selection?.shape === shape && selection.edges) || [];
  const edges = before.includes(edge) ? before.filter((k) => k !== edge) : [...before, edge];
  return edges.length ? { shape, edges } : undefined;
}

/** Whether a selection still names a part of the scene, which a link may have replaced. */
function isValid({ shape, edges = [], point = 0 }: Selection, scene: Scene): boolean {
  return shape < scene.shapes.length && [point, ...edges].every((k) => k < edgeCount(scene.shapes[shape], scene));
}

/** The numbers and the picture of one scene may stand in for a moment for those of another with the same rows. */
function sameRows(a: Scene, b: Scene): boolean {
  const rows = (scene: Scene): string => JSON.stringify([scene.kind, groupsOf(scene).map(({ label }) => label)]);
  return a === b || rows(a) === rows(b);
}

export function ownPanel(current: () => State, update: Update): Panel {
  const session = new Session(current, update);
  const stage = makeStage("own-canvas", {
    view: () => session.view,
    setView: (frame) => update({ frame }),
    widths: () => ZOOM_RANGE.map((factor) => factor * session.whole[2]),
    nearest: (point) => nearestEdge(session.scene, point)?.point,
  });
  const [placeHandles, showEditor, showTools] = [makeHandles(stage.canvas), makeEditor(session), makeTools(session)];
  let job: Job | undefined;
  /** What came of the latest scene that the worker has answered. */
  let outcome: { scene: Scene; results?: Results; fault?: Fault } | undefined;
  let pictured: Scene | undefined;
  let pointer: Point2 | undefined;

  function draw(): void {
    const { sketch } = session;
    const outdated = Boolean(outcome?.fault) || !pictured || !sameRows(pictured, session.scene);
    const pen = stage.draw(outdated || Boolean(sketch));
    byId("own-scale").style.visibility = outdated ? "hidden" : "";
    if (!sketch || byId<HTMLSelectElement>("own-role").value !== "outline") drawShapes(pen, session);
    const [x, y] = outcome?.fault?.point ?? [];
    if (sketch) drawSketch(pen, sketch.points);
    else if (x !== undefined) pen.dot([x, y], "#e02020");
  }

  function showOutcome(): void {
    const usable = outcome && sameRows(outcome.scene, session.scene);
    const results = usable ? outcome!.results : undefined;
    showResults(session, results);
    byId("own-results").classList.toggle("stale", outcome?.scene !== session.scene);
    byId("own-message").textContent = outcome?.fault ? explain(outcome.fault.message, outcome.scene) : "";
    byId("own-status").textContent = outcome?.scene === session.scene ? (outcome.results?.status ?? "") : "Solving…";
    showCode("own", results?.code ?? "// The program appears once the problem is solved.");
  }

  function showProbe(point: Point2, values?: string[]): void {
    const { value, gradient } = NAMES[session.scene.kind];
    const found = values?.length
      ? `: ${value} = ${values[0]}, ${gradient} = ${values[1]}`
      : values
        ? " is outside the domain."
        : "";
    byId("own-probe").textContent = `(${point.join(", ")})${found}`;
  }

  const client = makeClient<Job, Reply, Point2>(
    () => new Worker(new URL("./worker.ts", import.meta.url), { type: "module" }),
    {
      reply(reply, { scene }) {
        if ("probe" in reply)
          return showProbe(reply.probe.point, scene === session.scene ? reply.probe.values : undefined);
        if ("results" in reply) {
          outcome = { scene, results: reply.results };
          if (pointer) client.ask(pointer);
          return showOutcome();
        }
        stage.show(reply.picture);
        pictured = scene;
        showScale(byId("own-scale"), reply.picture.legend, NAMES[scene.kind][scene.colour]);
        draw();
      },
      fault(fault, { scene }) {
        outcome = { scene, fault };
        showOutcome();
        draw();
      },
      busy: (busy) => (stage.canvas.ariaBusy = String(busy)),
    },
  );

  function probe(event: MouseEvent): void {
    pointer = snap(stage.pointAt(event), session.frame[2] / 5);
    client.ask(pointer);
  }
  // The handles lie over the canvas, and one marks the centre of each circle.
  stage.canvas.parentElement!.onpointermove = (event) => event.buttons || probe(event);
  stage.canvas.onclick = (event) => {
    const [point, reach] = [stage.pointAt(event), (REACH_PIXELS * session.frame[2]) / stage.canvas.clientWidth];
    probe(event);
    if (session.sketch) return extendSketch(session, point, reach);
    session.select(selectionAt(session, point, reach, event.shiftKey));
    // On a phone the form lies below the picture.
    requestAnimationFrame(() => byId("own-editor").scrollIntoView({ block: "nearest" }));
  };
  const zoomBy = (factor: number): void =>
    update({ frame: stage.zoomed(factor, [session.frame[0], session.frame[1]]) });
  byId("own-zoom-in").onclick = () => zoomBy(1 / 2);
  byId("own-zoom-out").onclick = () => zoomBy(2);
  byId("own-fit").onclick = () => update({ frame: [] });
  byId("own-role").oninput = draw;

  return ({ problem }) => {
    const { scene, view } = session;
    // The link spells out even the first preset, so that it outlives a change to it.
    if (!problem) update({ problem: scene });
    if (session.selection && !isValid(session.selection, scene)) session.selection = undefined;
    if (scene !== job?.scene || String(view) !== String(job.view)) {
      if (scene !== job?.scene && pointer) showProbe(pointer);
      job = { scene, view, size: session.whole[2], revision: (job?.revision ?? 0) + Number(scene !== job?.scene) };
      client.submit(job, scene);
    }
    showTools();
    showEditor();
    showOutcome();
    placeHandles(session.sketch ? [] : handlesOf(session), view);
    draw();
  };
}
