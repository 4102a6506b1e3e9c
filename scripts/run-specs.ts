// Runs the kernels' specs. as-pect exits with 0 when it finds none, so this also checks that some ran.

import { spawnSync } from "node:child_process";
import { stripVTControlCharacters } from "node:util";

const SPECS = "assembly/__tests__";
const flags = ["--config", `${SPECS}/as-pect.config.js`, "--as-config", `${SPECS}/as-pect.asconfig.json`];
const { status, stdout } = spawnSync(
  process.execPath,
  ["node_modules/@as-pect/cli/bin/asp.js", ...flags, "--no-logo", "--verbose"],
  { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] },
);
process.stdout.write(stdout);
if (status !== 0) process.exit(1);
if (!/\[Tests\]: [1-9]/.test(stripVTControlCharacters(stdout))) throw new Error(`as-pect ran no specs in ${SPECS}.`);
