// The page's side of its talk with a worker. A job is sent only when the one before has its draft, so a drag never
// builds a queue, and pictures keep coming while it lasts.

import type { Fault, Message, Request } from "./serve.js";

/** A solve cannot be interrupted. When another problem has waited this long for it, the worker is replaced. */
const PATIENCE_MILLISECONDS = 1500;

export interface Client<Job, Question> {
  /** `problem` is compared by identity: it changes when the job needs another solve. */
  submit(job: Job, problem: unknown): void;
  ask(question: Question): void;
  /** Ends the worker. The next job starts a new one. */
  stop(): void;
}

export interface Listener<Job, Reply> {
  /** `job` is the one that the worker was on, which may be older than the latest. */
  reply(reply: Reply, job: Job): void;
  fault(fault: Fault, job: Job): void;
  busy(busy: boolean): void;
}

export function makeClient<Job, Reply, Question = never>(
  start: () => Worker,
  listener: Listener<Job, Reply>,
): Client<Job, Question> {
  type Entry = { job: Job; problem: unknown };
  let worker: Worker | undefined;
  let [latest, sent, running]: (Entry | undefined)[] = [];
  let drafting = false;
  let timer = 0;

  function stop(): void {
    worker?.terminate();
    clearTimeout(timer);
    [worker, sent, running, drafting, timer] = [undefined, undefined, undefined, false, 0];
  }

  function receive(message: Message<Reply>): void {
    if ("reply" in message) return listener.reply(message.reply, running!.job);
    if ("fault" in message) return listener.fault(message.fault, running!.job);
    if (message.stage === "started") {
      clearTimeout(timer);
      [running, timer] = [sent, 0];
    } else if (running === sent) drafting = false;
    if (message.stage === "done" && running === latest) listener.busy(false);
    advance();
  }

  function launch(): Worker {
    const made = start();
    made.onmessage = ({ data }) => made === worker && receive(data);
    made.onerror = ({ message }) => {
      stop();
      listener.fault({ message: message || "The worker could not start." }, latest!.job);
      listener.busy(false);
    };
    return made;
  }

  function advance(): void {
    if (!drafting && sent !== latest) {
      [sent, drafting] = [latest, true];
      (worker ??= launch()).postMessage({ job: latest!.job } satisfies Request<Job, Question>);
    }
    if (running && running.problem !== latest!.problem)
      timer ||= window.setTimeout(() => (stop(), advance()), PATIENCE_MILLISECONDS);
  }

  return {
    submit(job, problem) {
      latest = { job, problem };
      listener.busy(true);
      advance();
    },
    ask: (question) => running && worker!.postMessage({ question } satisfies Request<Job, Question>),
    stop,
  };
}
