// A typed formula. It is parsed into a tree and never run as code; the program in the code panel is written from the
// tree too, so nothing but numbers and the names below can reach it.

import jsep from "jsep";
import type { Point2 } from "layerpot";
import { LIMITS } from "../link/scene.js";

interface Term {
  value(point: Point2, normal: Point2): number;
  readonly code: string;
  /** How tightly the code binds, as in JavaScript. */
  readonly precedence: number;
}

const [CHOICE, COMPARISON, SUM, PRODUCT, SIGN, POWER, ATOM] = [0, 1, 2, 3, 4, 5, 6];
const atom = (code: string, value: Term["value"]): Term => ({ code, value, precedence: ATOM });

const NAMES = new Map([
  ["x", atom("x", ([x]) => x)],
  ["y", atom("y", ([, y]) => y)],
  ["r", atom("Math.hypot(x, y)", ([x, y]) => Math.hypot(x, y))],
  ["theta", atom("Math.atan2(y, x)", ([x, y]) => Math.atan2(y, x))],
  ["nx", atom("nx", (_, [nx]) => nx)],
  ["ny", atom("ny", (_, [, ny]) => ny)],
  ["pi", atom("Math.PI", () => Math.PI)],
  ["e", atom("Math.E", () => Math.E)],
]);

const OF_ONE = "sin cos tan asin acos atan sinh cosh tanh exp log log10 sqrt abs sign floor".split(" ");
const OF_TWO = "atan2 hypot min max pow".split(" ");

const OPERATORS = new Map<string, [number, (a: number, b: number) => number]>([
  ["+", [SUM, (a, b) => a + b]],
  ["-", [SUM, (a, b) => a - b]],
  ["*", [PRODUCT, (a, b) => a * b]],
  ["/", [PRODUCT, (a, b) => a / b]],
  ["**", [POWER, (a, b) => a ** b]],
  ["<", [COMPARISON, (a, b) => Number(a < b)]],
  [">", [COMPARISON, (a, b) => Number(a > b)]],
  ["<=", [COMPARISON, (a, b) => Number(a <= b)]],
  [">=", [COMPARISON, (a, b) => Number(a >= b)]],
]);

/** What people type or paste for the parser's own symbols. */
const SPELLINGS = { "^": "**", "²": "**2", "³": "**3", "−": "-", "×": "*", "·": "*", π: "pi", θ: "theta" };

// jsep drops brackets and binds a sign tighter than a power. They are kept here, to tell −x² from (−x)².
jsep.hooks.add("gobble-token", function (found) {
  if (this.char === "(") found.node = { type: "Brackets", inner: this.gobbleGroup() };
});

type Tree = jsep.CoreExpression | { type: "Brackets"; inner: jsep.Expression };

function bracketed({ code, precedence }: Term, least: number): string {
  return precedence < least ? `(${code})` : code;
}

function binary(node: jsep.BinaryExpression): Term {
  const { operator, left } = node;
  if (operator === "**" && left.type === "UnaryExpression")
    return termOf({ ...left, argument: { ...node, left: left.argument } });
  if (!OPERATORS.has(operator)) throw new Error(`The operator ${operator} is not known. Use + - * / ^ < or >.`);
  const [precedence, apply] = OPERATORS.get(operator)!;
  if (precedence === COMPARISON && OPERATORS.get(left.operator as string)?.[0] === COMPARISON)
    throw new Error("Write a range as a product, such as (0 < x) * (x < 1).");
  const [a, b] = [termOf(left), termOf(node.right)];
  const code = `${bracketed(a, precedence === POWER ? ATOM : precedence)} ${operator} ${bracketed(b, precedence + 1)}`;
  const value: Term["value"] = (p, n) => apply(a.value(p, n), b.value(p, n));
  return precedence === COMPARISON ? atom(`Number(${code})`, value) : { code, value, precedence };
}

function call({ callee, arguments: given }: jsep.CallExpression): Term {
  const name = callee.type === "Identifier" ? String(callee.name).replace(/^ln$/, "log") : "";
  const count = OF_ONE.includes(name) ? 1 : OF_TWO.includes(name) ? 2 : 0;
  if (!count) throw new Error(`Only these take brackets: ${[...OF_ONE, ...OF_TWO].join(", ")}. Write * for a product.`);
  if (given.length !== count) throw new Error(`${name} takes ${count === 1 ? "one argument" : "two arguments"}.`);
  const terms = given.map(termOf);
  const f = Math[name as "hypot"];
  return atom(`Math.${name}(${terms.map(({ code }) => code).join(", ")})`, (p, n) =>
    f(...terms.map(({ value }) => value(p, n))),
  );
}

function termOf(given: jsep.Expression): Term {
  const node = given as Tree;
  if (node.type === "Brackets" && node.inner) return termOf(node.inner);
  if (node.type === "BinaryExpression") return binary(node);
  if (node.type === "CallExpression") return call(node);
  if (node.type === "Literal" && Number.isFinite(node.value)) return atom(String(node.value), () => Number(node.value));
  if (node.type === "Identifier") {
    if (NAMES.has(node.name)) return NAMES.get(node.name)!;
    throw new Error(`The name ${node.name} is not known. Use ${[...NAMES.keys()].join(", ")}, or a function: sin(x).`);
  }
  if (node.type === "UnaryExpression" && (node.operator === "-" || node.operator === "+")) {
    const term = termOf(node.argument);
    if (node.operator === "+") return term;
    return { code: `-${bracketed(term, ATOM)}`, value: (p, n) => -term.value(p, n), precedence: SIGN };
  }
  if (node.type === "ConditionalExpression") {
    const [test, yes, no] = [node.test, node.consequent, node.alternate].map(termOf);
    const code = `${bracketed(test, COMPARISON)} ? ${yes.code} : ${no.code}`;
    return { code, value: (p, n) => (test.value(p, n) ? yes : no).value(p, n), precedence: CHOICE };
  }
  throw new Error("This is not one formula. Write * for a product, and a point in a decimal number.");
}

export interface Formula {
  /** A number if the formula is constant. */
  readonly data: number | Term["value"];
  readonly code: string;
}

/** Throws an error that tells the visitor what to change. */
export function parseFormula(text: string): Formula {
  if (text.length > LIMITS.formula) throw new Error(`A formula may have ${LIMITS.formula} characters.`);
  if (!text.trim()) throw new Error("Type a number or a formula, such as sin(3*x).");
  const plain = Object.entries(SPELLINGS).reduce((own, [from, to]) => own.replaceAll(from, to), text.toLowerCase());
  let tree: jsep.Expression;
  try {
    tree = jsep(plain);
  } catch (error) {
    const { description } = error as { description: string };
    const juxtaposed = description.startsWith("Variable names cannot start");
    throw new Error(juxtaposed ? "Write * for a product, as in 2*x." : `${description.trim()}.`, { cause: error });
  }
  const { code, value } = termOf(tree);
  if (/\bn[xy]\b/.test(code)) return { data: value, code: `([x, y], [nx, ny]) => ${code}` };
  if (/\b[xy]\b/.test(code)) return { data: value, code: `([x, y]) => ${code}` };
  const data = value([0, 0], [0, 0]);
  if (!Number.isFinite(data)) throw new Error(`This comes to ${data}. It must be a finite number.`);
  return { data, code };
}

export function parseConstant(text: string): Formula & { data: number } {
  const { data, code } = parseFormula(text);
  if (typeof data !== "number") throw new Error("This must be a constant, without x or y.");
  return { data, code };
}
