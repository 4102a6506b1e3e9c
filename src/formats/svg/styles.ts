// The properties that decide what an element draws, from its attributes, the style sheets and its own style.

import { describe } from "../../errors.js";
import { sum } from "../../numerics/vectors.js";
import { failAt, lineAt } from "../text.js";
import { checkLength, refuse, WHERE, type Document, type Element } from "./xml.js";

export type Style = Readonly<Record<string, string | undefined>>;

const INHERITED = ["fill", "fill-rule", "fill-opacity", "stroke", "stroke-width", "stroke-opacity", "visibility"];
export const MARKERS = ["marker-start", "marker-mid", "marker-end"];
const OWN = ["display", "opacity", "overflow", "clip-path", "mask", "mask-type", "transform", "transform-origin"];
const PRESENTATION = [...INHERITED, ...MARKERS, ...OWN];
/** CSS can set these too. They would change the shape, and are not supported. */
export const GEOMETRY = "d x y cx cy r rx ry width height translate rotate scale offset-path mask-image".split(" ");
const RELEVANT = new Set([...PRESENTATION, ...GEOMETRY, "marker", "transform-box"]);
/** At-rules that select no element. */
const HARMLESS = /^@(charset|namespace|font-face|page|(-\w+-)?keyframes)\b/i;
/** Tests of a rule against an element, in one file. */
const MOST_MATCHES = 1 << 21;

interface Declarations {
  readonly normal: Record<string, string>;
  readonly important: Record<string, string>;
}

interface Rule extends Declarations {
  /** A name, classes and ids, all of which an element must have. */
  readonly parts: readonly string[];
  readonly specificity: number;
  readonly order: number;
}

/** Blanks comments, and keeps their lines. */
function withoutComments(css: string): string {
  return css.replace(/\/\*[^]*?(?:\*\/|$)|<!--|-->/g, (comment) => comment.replace(/[^\n]+/g, " "));
}

function parseDeclarations(text: string): Declarations {
  const found: Declarations = { normal: {}, important: {} };
  for (const declaration of text.split(";")) {
    const colon = declaration.indexOf(":");
    const name = declaration.slice(0, colon).trim().toLowerCase();
    if (colon < 0 || !RELEVANT.has(name)) continue;
    const [value, flag] = declaration.slice(colon + 1).split("!");
    if (value.trim() === "") continue;
    for (const own of name === "marker" ? MARKERS : [name]) (flag ? found.important : found.normal)[own] = value.trim();
  }
  return found;
}

/** The statements at the top level of a sheet: what precedes each block, the block's content, and its offset. */
function* statements(css: string): Generator<[head: string, body: string, offset: number]> {
  let [depth, start, opened] = [0, 0, 0];
  for (const { 0: mark, index } of `${css}}`.matchAll(/[{};]/g)) {
    if (mark === "{" && depth++ === 0) opened = index;
    if (mark === "{" || (depth > 0 && (mark === ";" || --depth > 0))) continue;
    const head = css.slice(start, opened >= start && mark === "}" ? opened : index);
    yield [head.trim(), css.slice(start + head.length + 1, index), start + head.length - head.trimStart().length];
    start = index + 1;
  }
}

/** The parts of a selector that an element answers to. */
function keysOf({ name, attributes }: Element): Set<string> {
  const classes = attributes.class?.split(/\s+/).map((own) => `.${own}`) ?? [];
  return new Set(["*", name, `#${attributes.id ?? ""}`, ...classes]);
}

export class Cascade {
  /** Each rule is filed under the last part of its selector. */
  private readonly rules = new Map<string, Rule[]>();
  private readonly declared = new Map<Element, Style>();
  private ruleCount = 0;

  constructor({ root, styleSheets }: Document) {
    for (const sheet of styleSheets) {
      const css = withoutComments(sheet.text);
      const { media = "all" } = sheet.attributes;
      for (const [head, body, offset] of statements(css)) {
        const fail = (what: string): never =>
          failAt(WHERE, sheet.line + lineAt(css, offset) - 1, `in <style>, ${what} Save the file with inline styles.`);
        if (/^@import/i.test(head)) fail("@import names an external style sheet, which is not followed.");
        const declarations = parseDeclarations(body.replace(/[{}]/g, ";"));
        if (HARMLESS.test(head) || Object.keys({ ...declarations.normal, ...declarations.important }).length === 0)
          continue;
        if (!/^(all|screen|)$/i.test(media.trim())) fail(`media=${describe(media)} is not supported.`);
        if (body.includes("{")) fail(`the rules within ${describe(head)} are not supported.`);
        for (const selector of head.split(",")) this.add(selector.trim(), declarations, fail);
      }
    }
    if (this.ruleCount > 0) this.checkMatches(root);
  }

  /** Counts the tests that the elements will need, before any is made. */
  private checkMatches(root: Element): void {
    const costs = new Map([...this.rules].map(([key, rules]) => [key, sum(rules.map(({ parts }) => parts.length))]));
    let matches = 0;
    const count = (element: Element): void => {
      for (const key of keysOf(element)) matches += costs.get(key) ?? 0;
      if (matches > MOST_MATCHES)
        refuse(element, `style rules need more than ${MOST_MATCHES} tests, which is the limit. Use inline styles.`);
      for (const child of element.children) if (child.name) count(child);
    };
    count(root);
  }

  private add(selector: string, declarations: Declarations, fail: (what: string) => never): void {
    const parts = selector.match(/^\*|(?:^|[.#])[\w\u0080-\uffff-]+/g);
    if (parts?.join("") !== selector)
      fail(`the selector ${describe(selector)} is not supported: only names, classes and ids are.`);
    const weights = parts.map((part): number => ({ "#": 1e8, ".": 1e4, "*": 0 })[part[0]] ?? 1);
    const rule = { ...declarations, parts, specificity: weights.reduce((a, b) => a + b), order: this.ruleCount++ };
    const key = parts.at(-1)!;
    (this.rules.get(key) ?? this.rules.set(key, []).get(key)!).push(rule);
  }

  private declaredOn(element: Element): Style {
    const { attributes } = element;
    const keys = keysOf(element);
    const rules = [...keys]
      .flatMap((key) => this.rules.get(key) ?? [])
      .filter(({ parts }) => parts.every((part) => keys.has(part)))
      .sort((a, b) => a.specificity - b.specificity || a.order - b.order);
    const layers = [...rules, parseDeclarations(withoutComments(attributes.style ?? ""))];
    const style: Record<string, string> = {};
    for (const key of PRESENTATION) if (attributes[key]?.trim()) style[key] = attributes[key].trim();
    for (const { normal } of layers) Object.assign(style, normal);
    for (const { important } of layers) Object.assign(style, important);
    for (const [key, value] of Object.entries(style)) {
      if (key !== "transform") checkLength(element, key, value);
      // Ids keep their case.
      if (!/^url\(/i.test(value)) style[key] = value.toLowerCase();
      if (style[key].includes("var("))
        refuse(element, `${key} is ${describe(value)}. CSS variables are not supported.`);
    }
    return style;
  }

  /** A property at its initial value is left out. */
  styleOf(element: Element, parent: Style): Style {
    if (!this.declared.has(element)) this.declared.set(element, this.declaredOn(element));
    const style: Record<string, string | undefined> = {};
    for (const key of [...INHERITED, ...MARKERS]) style[key] = parent[key];
    for (const [key, value] of Object.entries(this.declared.get(element)!)) {
      if (value === "unset" || value === "revert") continue;
      style[key] = value === "inherit" ? parent[key] : value === "initial" ? undefined : value;
    }
    return style;
  }
}

/** Whether a fill or a stroke leaves any mark. */
export function isPainted(style: Style, kind: "fill" | "stroke"): boolean {
  const paint = style[kind] ?? (kind === "fill" ? "black" : "none");
  const clear = /^(none|transparent|#[\da-f]{3}0|#[\da-f]{6}00|(rgb|hsl)a?\((([^,]*,){3}|[^/]*\/)\s*[0.]+%?\s*\))$/;
  if (clear.test(paint) || parseFloat(style[`${kind}-opacity`] ?? "1") <= 0) return false;
  return kind === "fill" || parseFloat(style["stroke-width"] ?? "1") !== 0;
}
