// `npm start` gives a first run, and `npm start -- FILE…` solves and draws the user's files.

import { resolve } from "node:path";
import { ConvergenceError, InputError } from "layerpot";
import { firstRun } from "./first-run.js";
import { solveFile } from "./solve-file.js";

const files = process.argv.slice(2);
if (files.length === 0) firstRun();
for (const file of files) {
  try {
    // npm runs a script in the package's folder, and passes on the one where it was called.
    solveFile(resolve(process.env.INIT_CWD ?? "", file));
  } catch (error) {
    const isFromFileSystem = error instanceof Error && "syscall" in error;
    if (!(error instanceof InputError || error instanceof ConvergenceError || isFromFileSystem)) throw error;
    console.error(`${file}: ${error.message}`);
    process.exitCode = 1;
  }
}
