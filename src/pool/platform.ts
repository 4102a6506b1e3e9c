// Threads in Node and in browsers, behind one interface.

import { workerScript } from "../generated/worker.js";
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
  on<V>(event: "message" | "messageerror" | "error" | "exit", listener: (value: V) => void): this;
}

interface NodeModules {
  os: { availableParallelism(): number };
  worker_threads: { Worker: new (source: string, options: { eval: true; execArgv: [] }) => NodeWorker };
}

interface TrustedTypes {
  createPolicy(name: string, rules: { createScriptURL(): string }): { createScriptURL(input: string): string };
}

/** The globals that only some hosts have. */
interface Host {
  process?: { versions?: { node?: string }; getBuiltinModule?(name: string): unknown };
  trustedTypes?: TrustedTypes;
}

const host = globalThis as Host;

const UNREADABLE = "Its answer could not be read.";

/** A script that defines `worker`, with the exports of worker.ts, and then runs `start`. */
function workerSource(start: string): string {
  return `${workerScript()};${start}`;
}

/**
 * The name is put together at run time, so that bundlers for the browser leave the import alone. `getBuiltinModule`,
 * from Node 20.16 on, also works where import() does not, as in Jest.
 */
async function importFromNode<N extends keyof NodeModules>(name: N): Promise<NodeModules[N]> {
  const specifier = ["node", name].join(":");
  const builtin = host.process?.getBuiltinModule?.(specifier) as NodeModules[N] | undefined;
  return builtin ?? import(/* webpackIgnore: true */ /* @vite-ignore */ specifier);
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
        .on("messageerror", (cause) => onFailure(new Error(UNREADABLE, { cause })))
        .on("error", onFailure)
        .on("exit", (code: number) => onFailure(new Error(`It exited with code ${code}.`))),
  };
}

/** The event has no message when the browser refuses the script. */
const REFUSED = "It could not start. A content security policy must allow worker-src blob:.";

/** The URL in the form that Trusted Types accept. The policy can vouch for no other, and no one else gets it. */
function trusted(url: string): string {
  try {
    return host.trustedTypes?.createPolicy("layerpot", { createScriptURL: () => url }).createScriptURL("") ?? url;
  } catch {
    // The page allows no policy of this name. It may still accept a plain URL.
    return url;
  }
}

function startWebWorker(url: string): Worker {
  try {
    return new Worker(url);
  } catch (cause) {
    throw new Error(`${REFUSED} If it has a trusted-types directive, that must list layerpot.`, { cause });
  }
}

function browserPlatform(): Platform {
  const url = trusted(URL.createObjectURL(new Blob([workerSource("worker.serve(self)")], { type: "text/javascript" })));
  return {
    cores: navigator.hardwareConcurrency || 2,
    start(onResults, onFailure) {
      const worker = startWebWorker(url);
      worker.onmessage = ({ data }) => onResults(data);
      worker.onmessageerror = () => onFailure(new Error(UNREADABLE));
      worker.onerror = (event) => {
        event.preventDefault();
        onFailure(new Error(event.message || REFUSED));
      };
      return worker;
    },
  };
}

/**
 * A page or a web worker takes web workers even if it has Node's `process`, as in Electron or with a bundler's shim.
 * A page that jsdom simulates has none to give, and takes Node's threads.
 */
function usesNodeThreads(): boolean {
  const inBrowser = "document" in host || "importScripts" in host;
  return Boolean(host.process?.versions?.node) && !(inBrowser && typeof Worker === "function");
}

let platform: Platform | undefined;

export async function loadPlatform(): Promise<Platform> {
  return (platform ??= usesNodeThreads() ? await nodePlatform() : browserPlatform());
}
