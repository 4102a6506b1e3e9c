import { byId, element, formatError, showCode } from "../dom.js";
import type { Panel } from "../link/state.js";
import { JOBS, type Result } from "./jobs.js";

const NAMES = { wasm: "WebAssembly", js: "JavaScript" };
const CODE = `import { ellipsoid, solveLaplace, star, useBackend } from "layerpot";

const dirichlet = ([x, y]) => x * y;
const points = Float64Array.from({ length: 2e6 }, () => Math.random() - 0.5);
const jobs = [
${JOBS.map(({ code }) => `  () => ${code},`).join("\n")}
];
for (const job of jobs) {
  for (const backend of ["wasm", "js"]) {
    useBackend(backend);
    console.time(backend);
    job();
    console.timeEnd(backend);
  }
}`;

/** A bar's length is a speed, as a share of the winner's. */
function bar(share: number): HTMLElement {
  const made = element("span", { className: "bar" });
  made.style.width = `${100 * share}%`;
  return made;
}

function show({ name, lanes }: Result): HTMLElement {
  const times = lanes.map(({ milliseconds }) => milliseconds);
  const best = Math.min(...times);
  const errors = lanes.map(({ error }) => formatError(error));
  const rows = lanes.map(({ backend, milliseconds }) =>
    element(
      "div",
      { className: milliseconds === best ? "lane winner" : "lane" },
      NAMES[backend],
      bar(best / milliseconds),
      `${Math.round(milliseconds)} ms`,
    ),
  );
  const winner = NAMES[lanes[times.indexOf(best)].backend];
  const verdict = `${winner} is ${(Math.max(...times) / best).toFixed(1)} times as fast. The errors are ${errors.join(" and ")}.`;
  return element("div", {}, element("h2", {}, name), ...rows, element("p", { className: "hint" }, verdict));
}

export function racePanel(): Panel {
  const [button, results] = [byId<HTMLButtonElement>("race-start"), byId("race-results")];
  button.onclick = () => {
    const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
    const finish = (message: string): void => {
      worker.terminate();
      Object.assign(button, { disabled: false, textContent: "Race again" });
      byId("race-message").textContent = message;
    };
    Object.assign(button, { disabled: true, textContent: "Racing…" });
    results.replaceChildren();
    worker.onerror = ({ message }) => finish(message || "The worker could not start.");
    worker.onmessage = ({ data }: MessageEvent<Result>) => {
      results.append(show(data));
      if (results.childElementCount === JOBS.length) finish("");
    };
  };
  return () => showCode("race", CODE);
}
