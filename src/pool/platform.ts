// Threads in Node and in browsers, behind one interface.

import { WASM_BASE64 } from "../generated/wasm.js";
import { WORKER_AROUND_WASM } from "../generated/worker.js";
import type { Task } from "./protocol.js";

export interface Thread {
  postMessage(task: Task): void;
  terminate(): unknown;
  /** In Node, `ref` and `unref` set whether the thread keeps the process alive. */
  ref?(): void;
  unref?(): void;
}

export interface Platform {
  readonly cores: number;
  start(onResults: (results: Float64Array) => void, onFailure: (cause: unknown) => void): Thread;
}

interface NodeWorker extends Thread {
  on<V>(event: "message" | "error" | "exit", listener: (value: V) => void): this;
}

interface NodeModules {
  os: { availableParallelism(): number };
  worker_threads: { Worker: new (source: string, options: { eval: true; execArgv: [] }) => NodeWorker };
}

/** A script that defines `worker`, with the exports of worker.ts, and then runs `start`. */
function workerSource(start: string): string {
  return `${WORKER_AROUND_WASM.join(WASM_BASE64)};${start}`;
}

/** The name is put together at run time, so that bundlers for the browser leave the import alone. */
function importFromNode<N extends keyof NodeModules>(name: N): Promise<NodeModules[N]> {
  const specifier = ["node", name].join(":");
  return import(/* webpackIgnore: true */ /* @vite-ignore */ specifier);
}

async function nodePlatform(): Promise<Platform> {
  const [{ Worker }, os] = await Promise.all([importFromNode("worker_threads"), importFromNode("os")]);
  // NODE_OPTIONS can make Node read this as a module or as a script, and import() works in both.
  const source = workerSource('import("node:worker_threads").then((threads) => worker.serve(threads.parentPort))');
  return {
    cores: os.availableParallelism(),
    start: (onResults, onFailure) =>
      new Worker(source, { eval: true, execArgv: [] })
        .on("message", onResults)
        .on("error", onFailure)
        .on("exit", (code: number) => onFailure(new Error(`It exited with code ${code}.`))),
  };
}

/** The event has no message when the browser refuses the script. */
const REFUSED = "It could not start. A content security policy must allow worker-src blob:.";

function browserPlatform(): Platform {
  const url = URL.createObjectURL(new Blob([workerSource("worker.serve(self)")], { type: "text/javascript" }));
  return {
    cores: navigator.hardwareConcurrency || 2,
    start(onResults, onFailure) {
      const worker = new Worker(url);
      worker.onmessage = ({ data }) => onResults(data);
      worker.onerror = (event) => {
        event.preventDefault();
        onFailure(new Error(event.message || REFUSED));
      };
      return worker;
    },
  };
}

let platform: Platform | undefined;

export async function loadPlatform(): Promise<Platform> {
  const { process } = globalThis as { process?: { versions?: { node?: string } } };
  return (platform ??= process?.versions?.node ? await nodePlatform() : browserPlatform());
}
