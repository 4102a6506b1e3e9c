import { byId, describeSolution, showCode } from "../dom.js";
import { paint } from "../paint.js";
import type { Panel, State } from "../state.js";
import { EXACT_CODE, planeOf, SURFACES, type Reply, type SliceRequest } from "./problem.js";

/** A slice is drawn at each of these sizes in turn, unless it moves meanwhile. */
const SIZES = [56, 140, 320];

function codeFor(state: State): string {
  const { code } = SURFACES[state.surface];
  const { index, level } = planeOf(state);
  return `import { ${code.split("(")[0]}, solveLaplace } from "layerpot";

const u = solveLaplace({ boundary: ${code}, dirichlet: ${EXACT_CODE} });

// A line of points in the slice. Those outside the surface give NaN.
const points = [-1, -0.5, 0, 0.5, 1].map((s) => [${["s", "0"].toSpliced(index, 0, String(level)).join(", ")}]);
console.log(u.evaluate(points));`;
}

export function spacePanel(): Panel {
  const canvas = byId<HTMLCanvasElement>("space-canvas");
  const progress = byId<HTMLProgressElement>("space-progress");
  let worker: Worker | undefined;
  let wanted: State | undefined;
  /** The slice that was last asked for, and the index of its size. */
  let asked = { key: "", step: 0 };

  function setSolving(solving: boolean, status: string): void {
    byId<HTMLButtonElement>("space-cancel").disabled = !solving;
    byId<HTMLButtonElement>("space-solve").disabled = solving;
    byId("space-status").textContent = status;
  }

  function askNext(): void {
    const { surface, axis, slice, show } = wanted!;
    const key = [axis, slice, show].join();
    asked = { key, step: key === asked.key ? asked.step + 1 : 0 };
    canvas.ariaBusy = String(asked.step < SIZES.length);
    if (asked.step < SIZES.length)
      worker!.postMessage({ surface, axis, slice, show, size: SIZES[asked.step] } satisfies SliceRequest);
  }

  function receive(reply: Reply): void {
    if ("progress" in reply) {
      progress.value = reply.progress;
      if (reply.progress === 1) setSolving(true, "Solved. Sampling the slice…");
      return;
    }
    const { request, values, milliseconds } = reply;
    const { level, width } = planeOf(request);
    paint(canvas, byId("space-scale"), values, request.show);
    setSolving(
      false,
      `The plane ${request.axis} = ${level}, ${width.toFixed(1)} wide. ${describeSolution(reply, milliseconds)}`,
    );
    askNext();
  }

  function stop(status: string): void {
    worker?.terminate();
    worker = undefined;
    canvas.getContext("2d")!.reset();
    canvas.ariaBusy = "false";
    progress.value = 0;
    setSolving(false, status);
  }

  function start(): void {
    stop("");
    setSolving(true, "Solving…");
    byId("space-message").textContent = "";
    worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
    worker.onmessage = ({ data }) => receive(data);
    worker.onerror = ({ message }) => {
      stop("");
      byId("space-message").textContent = message || "The worker could not start.";
    };
    asked = { key: "", step: 0 };
    askNext();
  }

  byId("space-solve").onclick = start;
  byId("space-cancel").onclick = () => stop("Cancelled.");
  return (state) => {
    const changed = state.surface !== wanted?.surface;
    wanted = state;
    if (changed) start();
    else if (worker && canvas.ariaBusy === "false") askNext();
    showCode(codeFor(state));
  };
}
