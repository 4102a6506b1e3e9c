import { drag, type D3DragEvent } from "d3-drag";
import { select } from "d3-selection";
import { byId, showCode } from "../dom.js";
import { makeClient } from "../jobs/client.js";
import type { Panel, State, Update } from "../link/state.js";
import { showScale } from "../picture/scale.js";
import { putImage } from "../picture/stage.js";
import { clamp } from "../picture/view.js";
import { drawBodies, facetsOf, type Facet } from "./bodies.js";
import { planeOf, PROBLEMS, type Slice } from "./problem.js";
import type { Reply } from "./worker.js";

const DEGREES_PER_PIXEL = 0.5;
const ARROWS: Record<string, number[]> = {
  ArrowLeft: [-20, 0],
  ArrowRight: [20, 0],
  ArrowUp: [0, -20],
  ArrowDown: [0, 20],
};

function codeFor(state: State): string {
  const { code, names } = PROBLEMS[state.surface];
  const { index, level } = planeOf(state);
  return `import { ${names}, solveLaplace } from "layerpot";

const u = ${code};

// A line of points in the slice. Those outside the domain give NaN.
const points = [-1, -0.5, 0, 0.5, 1].map((s) => [${["s", "0"].toSpliced(index, 0, String(level)).join(", ")}]);
console.log(u.evaluate(points));`;
}

function bindTurning(canvas: HTMLCanvasElement, current: () => State, update: Update): void {
  const turnBy = ([across, down]: number[]): void => {
    const [azimuth, elevation] = current().turn;
    const turn = [
      ((azimuth - DEGREES_PER_PIXEL * across + 900) % 360) - 180,
      clamp(elevation + DEGREES_PER_PIXEL * down, -90, 90),
    ];
    update({ turn: turn.map((degrees) => Number(degrees.toFixed(1))) });
  };
  const onDrag = ({ dx, dy }: D3DragEvent<HTMLCanvasElement, unknown, unknown>): void => turnBy([dx, dy]);
  select(canvas).call(drag<HTMLCanvasElement, unknown>().touchable(true).on("drag", onDrag));
  canvas.onkeydown = (event) => {
    if (!Object.hasOwn(ARROWS, event.key)) return;
    event.preventDefault();
    turnBy(ARROWS[event.key]);
  };
}

export function spacePanel(current: () => State, update: Update): Panel {
  const [bodies, flat] = ["space-bodies", "space-canvas"].map(byId<HTMLCanvasElement>);
  const progress = byId<HTMLProgressElement>("space-progress");
  let facets: Facet[] = [];
  let asked: Slice | undefined;
  /** The axis of the slice that `flat` holds. */
  let painted: State["axis"] | undefined;
  let stopped = false;
  let frame = 0;
  bindTurning(bodies, current, update);

  /** The plane moves with the slider at once, and keeps its last colours until the next arrive. */
  function draw(): void {
    cancelAnimationFrame(frame);
    const state = current();
    const plane = planeOf(state);
    const { reach, side: domain } = PROBLEMS[state.surface];
    const span = Math.max(2.15 * Math.max(...reach), 1.3 * plane.width);
    const image = painted === state.axis ? flat : undefined;
    drawBodies(bodies, { facets, plane, image, turn: state.turn, span, domain });
  }

  function setSolving(solving: boolean, status: string): void {
    byId<HTMLButtonElement>("space-cancel").disabled = !solving;
    byId<HTMLButtonElement>("space-solve").disabled = solving;
    byId("space-status").textContent = status;
  }

  const client = makeClient<Slice, Reply>(
    () => new Worker(new URL("./worker.ts", import.meta.url), { type: "module" }),
    {
      reply(reply, slice) {
        if ("progress" in reply) return void (progress.value = reply.progress);
        const { level, width } = planeOf(slice);
        putImage(flat, reply.picture.image);
        painted = slice.axis;
        showScale(byId("space-scale"), reply.picture.legend, "u", reply.worst);
        setSolving(false, `The plane ${slice.axis} = ${level}, ${width.toFixed(1)} wide. ${reply.status}`);
        cancelAnimationFrame(frame);
        frame = requestAnimationFrame(draw);
      },
      fault({ message }) {
        stop("");
        byId("space-message").textContent = message;
      },
      busy: (busy) => (flat.ariaBusy = String(busy)),
    },
  );

  function stop(status: string): void {
    client.stop();
    [stopped, painted, progress.value, flat.ariaBusy] = [true, undefined, 0, "false"];
    flat.getContext("2d")!.clearRect(0, 0, flat.width, flat.height);
    byId("space-scale").replaceChildren();
    setSolving(false, status);
    draw();
  }

  function start(): void {
    stop("");
    stopped = false;
    setSolving(true, "Solving…");
    byId("space-message").textContent = "";
    client.submit(asked!, asked!.surface);
  }

  byId("space-solve").onclick = start;
  byId("space-cancel").onclick = () => stop("Cancelled.");
  return (state) => {
    const { surface, axis, slice, show } = state;
    const problem = PROBLEMS[surface];
    document.querySelector<HTMLOptionElement>("#space [value=error]")!.disabled = !problem.exact;
    if (show === "error" && !problem.exact) return update({ show: "field" });
    const before = asked;
    asked = { surface, axis, slice, show };
    showCode("space", codeFor(state));
    if (surface !== before?.surface) {
      facets = problem.bodies().flatMap(facetsOf);
      byId("space-note").textContent = problem.note;
      return start();
    }
    if (!stopped && JSON.stringify(asked) !== JSON.stringify(before)) client.submit(asked, surface);
    draw();
  };
}
