import { expect, onTestFinished, test, vi } from "vitest";
import { serve } from "../../playground/jobs/serve.js";

test("a worker drops a fine pass at its next pause when a newer job comes, and answers questions meanwhile", async () => {
  const replies = [];
  vi.stubGlobal("postMessage", (message) => "reply" in message && replies.push(message.reply));
  vi.stubGlobal("onmessage", null);
  onTestFinished(() => vi.unstubAllGlobals());
  serve(
    async ({ name, endless }, { send, drafted, pause }) => {
      await drafted();
      send(`${name} is in its fine pass`);
      try {
        while (endless) await pause();
      } finally {
        send(`${name} ended`);
      }
    },
    (question) => `${question} is answered`,
  );
  onmessage({ data: { job: { name: "A", endless: true } } });
  await expect.poll(() => replies).toHaveLength(1);
  onmessage({ data: { question: "Q" } });
  onmessage({ data: { job: { name: "B" } } });
  await expect
    .poll(() => replies)
    .toEqual(["A is in its fine pass", "Q is answered", "A ended", "B is in its fine pass", "B ended"]);
});
