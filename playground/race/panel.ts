import { byId, element, formatError, showCode } from "../dom.js";
import type { Panel } from "../state.js";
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

function show({ name, lanes }: Result): HTMLElement {
  const times = lanes.map(({ milliseconds }) => milliseconds);
  const errors = lanes.map(({ error }) => formatError(error));
  const rows = lanes.map(({ backend, milliseconds }) =>
    element(
      "label",
      { className: "lane" },
      NAMES[backend],
      element("meter", { max: Math.max(...times), value: milliseconds }),
      `${Math.round(milliseconds)} ms`,
    ),
  );
  const verdict = `${NAMES[lanes[0].backend]} is ${(times[1] / times[0]).toFixed(1)} times as fast. The errors are ${errors.join(" and ")}.`;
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
  return () => showCode(CODE);
}
