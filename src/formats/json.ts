// JSON.parse, with the line of a syntax error or of any value. Lines are looked for only once there is an error.

import { describe } from "../errors.js";
import { failAt, lineAt } from "./text.js";

/** The keys and indices that lead to a value. */
export type JsonPath = readonly (string | number)[];

const SCALAR = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null/y;
const IN_STRING = /[^"\\\n\t]+|\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;
const SPACE = /[ \t\n]*/y;

/** The offset of the value at `target`, or else of the first thing that is not JSON. */
function offsetOf(text: string, target?: JsonPath): number {
  const path: (string | number)[] = [];
  let at = 0;
  const take = (pattern: RegExp): boolean => {
    pattern.lastIndex = at;
    return pattern.test(text) && (at = pattern.lastIndex) >= 0;
  };
  const mark = (character: string): boolean => take(SPACE) && text[at] === character && ++at > 0;
  const restOfString = (): boolean => {
    while (take(IN_STRING));
    return text[at] === '"' && ++at > 0;
  };
  const key = (): boolean => {
    if (!mark('"')) return false;
    const start = at;
    if (!restOfString()) return false;
    path.push(text.slice(start, at - 1));
    return mark(":");
  };
  for (;;) {
    take(SPACE);
    if (path.length === target?.length && path.every((step, k) => step === target[k])) return at;
    if (mark("[")) {
      if (!mark("]") && path.push(0)) continue;
    } else if (mark("{")) {
      if (!mark("}")) {
        if (key()) continue;
        return at;
      }
    } else if (!(mark('"') ? restOfString() : take(SCALAR))) return at;
    while (path.length > 0 && mark(typeof path.at(-1) === "number" ? "]" : "}")) path.pop();
    const last = path.pop();
    if (last === undefined) return take(SPACE) ? at : 0;
    if (!mark(",") || !(typeof last === "number" ? path.push(last + 1) : key())) return at;
  }
}

export function lineOf(text: string, path: JsonPath): number {
  return lineAt(text, offsetOf(text, path));
}

export function parseJson(where: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    const offset = offsetOf(text);
    const rest = text.slice(offset, offset + 50).split("\n")[0];
    const cause = offset < text.length ? `this is not JSON, from ${describe(rest)} on.` : "the JSON is cut short.";
    return failAt(where, lineAt(text, Math.min(offset, text.trimEnd().length)), cause);
  }
}
