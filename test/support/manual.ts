import { readFileSync } from "node:fs";
import { expect } from "vitest";

/** A page's code blocks in one language, each with the heading above it. */
export function blocksOf(file: string, language: string) {
  const text = readFileSync(file, "utf8");
  return Array.from(text.matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, "gm")), (match) => ({
    heading: text
      .slice(0, match.index)
      .match(/^#+ .*/gm)
      .at(-1),
    code: match[1],
  }));
}

/** Each printed word must be that of the code's "// →" comments; a number to within one unit of its last digit. */
export function expectPromisedOutput(code: string, output: string): void {
  const promised = Array.from(code.matchAll(/\/\/ → ([^,\n]*)/g)).flatMap((match) => match[1].split(" "));
  expect(promised.length).toBeGreaterThan(0);
  const printed = output.trim().split(/\s+/);
  const rounded = printed.map((word, i) => {
    const [, decimals, exponent = 0] = /^-?\d+\.(\d+)(?:e(-?\d+))?$/.exec(promised[i]) ?? [];
    return decimals && Math.abs(word - promised[i]) <= 10 ** (exponent - decimals.length) ? promised[i] : word;
  });
  expect(rounded).toEqual(promised);
}
