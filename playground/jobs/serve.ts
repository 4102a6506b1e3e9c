// A worker's side of its talk with the page. It works on the latest job, and drops an older one at its next pause.

/** The longest that a job runs between pauses, apart from a single call of the library. */
const SLICE_MILLISECONDS = 20;
/** Fine work waits this long, since a drag would replace it at once. */
const CALM_MILLISECONDS = 90;

export interface Fault {
  readonly message: string;
  readonly point?: readonly number[];
}

export type Request<Job, Question> = { job: Job } | { question: Question };
export type Message<Reply> = { reply: Reply } | { fault: Fault } | { stage: "started" | "drafted" | "done" };

export interface Turn<Reply> {
  send(reply: Reply): void;
  /** Ends the draft, which nothing interrupts, and waits for calm. Throws if a newer job has come. */
  drafted(): Promise<void>;
  /** Lets messages in if it is time to. Throws if a newer job has come. */
  pause(): Promise<void>;
}

const SUPERSEDED = Symbol();

/** `answer` replies to a question at once, and leaves the job running. */
export function serve<Job, Reply, Question = never>(
  work: (job: Job, turn: Turn<Reply>) => Promise<void>,
  answer?: (question: Question) => Reply,
): void {
  const post = (message: Message<Reply>): void => postMessage(message);
  let latest: Job;

  async function run(job: Job): Promise<void> {
    latest = job;
    let due = Infinity;
    const wait = async (milliseconds: number): Promise<void> => {
      await new Promise((resolve) => setTimeout(resolve, milliseconds));
      if (latest !== job) throw SUPERSEDED;
      due = performance.now() + SLICE_MILLISECONDS;
    };
    post({ stage: "started" });
    try {
      await work(job, {
        send: (reply) => post({ reply }),
        drafted: () => (post({ stage: "drafted" }), wait(CALM_MILLISECONDS)),
        pause: async () => (performance.now() > due ? wait(0) : undefined),
      });
    } catch (error) {
      if (error === SUPERSEDED) return;
      const { message, point } = error as Fault;
      post({ fault: { message, point } });
    }
    post({ stage: "done" });
  }

  onmessage = ({ data }: MessageEvent<Request<Job, Question>>) =>
    "job" in data ? void run(data.job) : post({ reply: answer!(data.question) });
}
