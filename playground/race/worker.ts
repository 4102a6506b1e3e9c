import { currentBackend, useBackend } from "layerpot";
import { JOBS, type Result } from "./jobs.js";

for (const { name, prepare } of JOBS) {
  const job = prepare();
  const lanes = (["wasm", "js"] as const).map((backend) => {
    useBackend(backend);
    const runs = Array.from({ length: 3 }, () => {
      const start = performance.now();
      return { error: Math.abs(job() - 0.25), milliseconds: performance.now() - start };
    });
    return { backend: currentBackend(), ...runs.sort((a, b) => a.milliseconds - b.milliseconds)[0] };
  });
  postMessage({ name, lanes } satisfies Result);
}
