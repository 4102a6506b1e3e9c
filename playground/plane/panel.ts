import { byId, describeSolution, showCode } from "../dom.js";
import { FARTHEST, NARROWEST, parseState, WHOLE_VIEW, type Panel, type State, type Update } from "../state.js";
import { makeHandles, pointerAt } from "./handles.js";
import { drawPicture } from "./picture.js";
import { METHODS, roundedForUrl, solve, type Problem } from "./problem.js";
import { drawProfile } from "./profile.js";

function bindControls(current: () => State, update: Update, problem: () => Problem): void {
  const zoomed = (factor: number): number => Math.max(NARROWEST, Math.min(FARTHEST, current().view[2] * factor));
  const zoomToMark = (factor: number): void =>
    update({ view: [...problem().curves[0].point(current().mark), zoomed(factor)] });
  const actions: Record<string, () => void> = {
    "tour-problem": () => update({ method: "quadrature", show: "error", hole: [], view: WHOLE_VIEW }),
    "tour-zoom": () => zoomToMark(0.01),
    "tour-cure": () => update({ method: "auto", show: "error" }),
    "zoom-in": () => zoomToMark(0.1),
    "zoom-out": () => update({ view: zoomed(10) < WHOLE_VIEW[2] ? current().view.with(2, zoomed(10)) : WHOLE_VIEW }),
    "zoom-reset": () => update({ view: WHOLE_VIEW }),
    hole: () => update({ hole: current().hole.length ? [] : [0, 0] }),
  };
  for (const [id, action] of Object.entries(actions)) byId(id).onclick = action;

  byId("plane-canvas").onclick = (event) => {
    const { view } = current();
    const { parameter } = problem().curves[0].closest(pointerAt(event, view));
    update({ mark: view[2] > 1 ? roundedForUrl(parameter) : parameter });
  };
  byId("plane-stage").onwheel = (event) => {
    event.preventDefault();
    const { view } = current();
    const width = zoomed(event.deltaY < 0 ? 0.7 : 1 / 0.7);
    const pointer = pointerAt(event, view);
    // Near the outline the zoom holds on to it, since no hand could at twelve orders of magnitude.
    const { point, distance } = problem().curves[0].closest(pointer);
    const fixed = distance < view[2] / 10 ? point : pointer;
    update({ view: [...fixed.map((x, k) => x + ((view[k] - x) * width) / view[2]), width] });
  };
}

function codeFor({ code, solution }: Problem, { mark, method }: State): string {
  const options = Object.entries(METHODS[method]).map(([key, value]) => `${key}: ${JSON.stringify(value)}`);
  return `${code}

// The values at two distances below the red mark.
console.log(u.alongNormal(${mark}, [1e-2, 1e-9]${method === "auto" ? "" : `, { ${options.join(", ")} }`}));
// ${solution.alongNormal(mark, [1e-2, 1e-9], METHODS[method]).join(", ")}`;
}

export function planePanel(current: () => State, update: Update): Panel {
  /** The last good problem. */
  let problem: Problem;
  let attempted = "";
  let drawing: AbortController | undefined;
  const placeHandles = makeHandles(current, update);
  bindControls(current, update, () => problem);

  function solveIfChanged(state: State): void {
    const key = JSON.stringify([state.outline, state.points, state.hole, state.data]);
    if (key === attempted) return;
    attempted = key;
    try {
      problem = solve(state);
      byId("plane-message").textContent = "";
    } catch (error) {
      problem ??= solve(parseState(""));
      byId("plane-message").textContent = (error as Error).message;
    }
  }

  return (state) => {
    solveIfChanged(state);
    if (!problem.methods.includes(state.method)) return update({ method: "auto" });
    for (const option of document.querySelectorAll<HTMLOptionElement>("[name=method] option"))
      option.disabled = !problem.methods.includes(option.value as State["method"]);
    byId("hole").textContent = state.hole.length ? "Remove the hole" : "Add a hole";
    byId("plane-status").textContent =
      `The picture is ${Number(state.view[2].toPrecision(2)).toExponential().replace("e+0", "")} wide. ` +
      `${describeSolution(problem.solution, problem.milliseconds)} Errors are against ${problem.truth.name}.`;
    placeHandles();
    drawing?.abort();
    drawing = new AbortController();
    void drawPicture(problem, state, drawing.signal);
    drawProfile(problem, state.mark);
    showCode(codeFor(problem, state));
  };
}
