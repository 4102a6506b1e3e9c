import { execFile } from "node:child_process";
import { promisify } from "node:util";

/** What a program prints. Rejects with all its output if it fails. */
export async function run(program: string, args: string[], cwd = "."): Promise<string> {
  try {
    const options = { cwd, env: { ...process.env, NO_COLOR: "1", FORCE_COLOR: undefined }, maxBuffer: 1e8 };
    return (await promisify(execFile)(program, args, options)).stdout;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
  }
}

/** What a module prints when Node runs it in the checkout, where "layerpot" resolves. */
export function runModule(source: string): Promise<string> {
  return run(process.execPath, ["--input-type=module", "--eval", source]);
}

/** The numbers in a text, in order. */
export function numbersIn(text: string): number[] {
  return (text.replace(/Float64Array\(\d+\)/g, "").match(/-?\d+\.?\d*(e[-+]?\d+)?|NaN/g) ?? []).map(Number);
}
