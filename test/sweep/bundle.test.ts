// The bundles rename and reorder the code, so real problems of every kind must give the modules' numbers to the last bit.

import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { blocksOf } from "../support/manual.js";
import { runModule } from "../support/node.js";

for (const page of readdirSync("docs/guide")) {
  test.for(blocksOf(`docs/guide/${page}`, "js"))(
    `${page}, $heading, prints the same from the bundles`,
    async ({ code }) => {
      const bundled = code.replace(/from "layerpot(\/\w+)?"/g, 'from "./dist/layerpot.extras.min.js"');
      expect(bundled).not.toBe(code);
      expect(await runModule(bundled)).toBe(await runModule(code));
    },
  );
}
