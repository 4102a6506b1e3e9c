// The tree of an SVG document's elements. Nothing outside the text is ever read.

import { SaxesParser } from "saxes";
import { describe, type Place } from "../../errors.js";
import { failAt } from "../text.js";

export const WHERE = "readSvg";
export const MOST_DEPTH = 256;
export const MOST_ELEMENTS = 1 << 18;
const MOST_ENTITY_TEXT = 1 << 24;
const LONGEST_VALUE = 256;
const SHORT_ATTRIBUTES = /^([cr]?[xy][12]?|r|width|height|viewBox|preserveAspectRatio)$/;
const SVG_NAMESPACE = "http://www.w3.org/2000/svg";

export interface Element {
  /** Without its prefix. It is empty for an element of another language, such as an editor's own. */
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly line: number;
  readonly parent?: Element;
  readonly children: Element[];
  text: string;
}

export interface Document {
  readonly root: Element;
  readonly byId: ReadonlyMap<string, Element>;
  readonly styleSheets: readonly Element[];
}

export function refuse({ name, attributes: { id }, line }: Element, cause: string, place?: Place): never {
  return failAt(WHERE, line, `in <${name}${id ? ` id=${describe(id)}` : ""}>, ${cause}`, place);
}

/** Values are read again for each <use>, so they must be short. Lists that can be long are read once. */
export function checkLength(element: Element, name: string, value = ""): void {
  if (value.length > LONGEST_VALUE)
    refuse(element, `${name} has more than ${LONGEST_VALUE} characters, which is the limit.`);
}

/** Illustrator names namespaces and styles by entities. Only those that stand for plain text are expanded. */
function declareEntities(parser: SaxesParser, doctype: string, fail: (cause: string) => never): void {
  let expanded = 0;
  for (const [, name, double, single] of doctype.matchAll(/<!ENTITY\s+([\w.:-]+)\s+(?:"([^"<]*)"|'([^'<]*)'|)/g)) {
    const value: string | undefined = double ?? single;
    const plain = value !== undefined && !value.includes("&");
    const get = (): string => {
      if (!plain)
        fail(`the entity ${describe(name)} is external, or holds markup or other entities. It is not followed.`);
      if ((expanded += value.length) > MOST_ENTITY_TEXT)
        fail("entities expand to more than 16 MiB, which is the limit.");
      return value;
    };
    if (!(name in parser.ENTITIES)) Object.defineProperty(parser.ENTITIES, name, { get });
  }
}

export function parseXml(text: string): Document {
  const parser = new SaxesParser();
  // XML allows nothing before its declaration, but pasted text often starts with a blank line.
  const body = text.trimStart();
  const skipped = text.slice(0, text.length - body.length).split("\n").length - 1;
  const fail = (cause: string): never => failAt(WHERE, parser.line + skipped, cause);
  if (body[0] !== "<") fail(`this is not SVG: it starts with ${describe(body.slice(0, 50))}.`);
  const open: Element[] = [];
  const byId = new Map<string, Element>();
  const styleSheets: Element[] = [];
  const prefixes = new Set([""]);
  let root: Element | undefined;
  let [count, line] = [0, 1];

  parser.on("error", ({ message }) => fail(`the XML is broken: ${message.replace(/^\d+:\d+: /, "").slice(0, 100)}`));
  parser.on("doctype", (doctype) => declareEntities(parser, doctype, fail));
  parser.on("processinginstruction", ({ target }) => {
    if (target === "xml-stylesheet") fail("an external style sheet is not followed. Put its rules in a <style>.");
  });
  // The character after the name has been read by now, and may have ended the line.
  parser.on("opentagstart", () => (line = parser.line + skipped - Number(parser.column === 0)));
  parser.on("opentag", (tag) => {
    if (open.length >= MOST_DEPTH) fail(`elements nest more than ${MOST_DEPTH} deep, which is the limit.`);
    if (++count > MOST_ELEMENTS) fail(`there are more than ${MOST_ELEMENTS} elements, which is the limit.`);
    const attributes = tag.attributes as Record<string, string>;
    for (const [key, value] of Object.entries(attributes)) {
      if (key.startsWith("xmlns:") && value === SVG_NAMESPACE) prefixes.add(key.slice(6));
      if (key.endsWith(":href")) attributes.href ??= value;
    }
    const colon = tag.name.indexOf(":");
    const isSvg =
      colon < 0 ? (attributes.xmlns ?? SVG_NAMESPACE) === SVG_NAMESPACE : prefixes.has(tag.name.slice(0, colon));
    const parent = open.at(-1);
    const element = { name: isSvg ? tag.name.slice(colon + 1) : "", attributes, line, parent, children: [], text: "" };
    root ??= element;
    if (root.name !== "svg")
      fail(`this is not SVG: its outermost element is ${describe(tag.name)}, and not SVG's <svg>.`);
    if (isSvg) for (const key in attributes) if (SHORT_ATTRIBUTES.test(key)) checkLength(element, key, attributes[key]);
    parent?.children.push(element);
    open.push(element);
    if (attributes.id !== undefined && !byId.has(attributes.id)) byId.set(attributes.id, element);
    if (element.name === "style") styleSheets.push(element);
  });
  const addText = (part: string): void => void (open.length > 0 && (open.at(-1)!.text += part));
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("closetag", () => open.pop());
  parser.write(body).close();
  return { root: root!, byId, styleSheets };
}
