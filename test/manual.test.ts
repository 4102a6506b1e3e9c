import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { blocksOf, expectPromisedOutput } from "./support/manual.js";
import { runModule } from "./support/node.js";

const PAGES = [
  "README.md",
  ...readdirSync("docs", { recursive: true }).flatMap((file) => (file.endsWith(".md") ? [`docs/${file}`] : [])),
];

for (const page of PAGES.filter((page) => /^(README|docs.guide)/.test(page))) {
  test.each(blocksOf(page, "js"))(`the code in ${page} under $heading prints what it says`, async ({ code }) => {
    expectPromisedOutput(code, await runModule(code));
  });
}

test.each(PAGES)("every link in %s leads to a file, and to a heading if it names one", (page) => {
  const links = Array.from(readFileSync(page, "utf8").matchAll(/\]\(([^)]+)\)/g), (match) => match[1]);
  const broken = links.filter((link) => {
    const [file, anchor] = link.split("#");
    const path = file ? join(dirname(page), file) : page;
    if (!existsSync(path)) return true;
    const text = readFileSync(path, "utf8").replace(/[`/]/g, "");
    return anchor && !new RegExp(`^#+ ${anchor.replaceAll("-", "[ -]")}$`, "im").test(text);
  });
  expect(broken).toEqual([]);
});

test("every public name has a doc comment and a place in the reference", () => {
  const entries = ["index", "sphere", "pool", "plasmonics", "plot", "formats"].map((entry) => `dist/${entry}.d.ts`);
  const program = ts.createProgram(entries, { module: ts.ModuleKind.NodeNext, types: [], noLib: true });
  const checker = program.getTypeChecker();
  const reference = readFileSync("docs/api.md", "utf8");
  const names = entries
    .flatMap((entry) => checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry))))
    .map((symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol))
    .flatMap((symbol) => [symbol, ...(symbol.flags & ts.SymbolFlags.Interface ? symbol.members.values() : [])])
    .filter((symbol) => !(symbol.flags & ts.SymbolFlags.TypeParameter));
  expect(names.map(({ name }) => name)).toEqual(expect.arrayContaining(["solveLaplace", "rotatedTo", "signal"]));
  expect(
    names.filter((symbol) => symbol.getDocumentationComment(checker).length === 0).map(({ name }) => name),
  ).toEqual([]);
  expect(names.map(({ name }) => name).filter((name) => !new RegExp(`\`[^\`]*\\b${name}\\b`).test(reference))).toEqual(
    [],
  );
});
