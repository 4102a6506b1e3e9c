// Writes SVG elements. All text and all attributes pass through `escaped`.

import { simplify, type Line } from "./lines.js";

export type Attributes = Record<string, string | number | undefined>;

export const INK = "#111";

/** Text as XML character data. What XML 1.0 cannot hold, such as a control character, becomes U+FFFD. */
function escaped(text: string): string {
  return text
    .replace(/[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, "\ufffd")
    .replace(
      /[&<>"']/g,
      (character) => ({ "&": "&amp;", "<": "&lt;", ">": "&gt;" })[character] ?? `&#${character.charCodeAt(0)};`,
    );
}

const brief = (value: number): number => Math.round(100 * value) / 100;

/** The children are elements already written. */
export function element(name: string, attributes: Attributes, children: readonly string[] = []): string {
  const written = Object.entries(attributes).map(([key, value]) =>
    value === undefined ? "" : ` ${key}="${typeof value === "number" ? brief(value) : escaped(value)}"`,
  );
  return `<${name}${written.join("")}${children.length > 0 ? `>${children.join("")}</${name}>` : "/>"}`;
}

export function text(content: string, attributes: Attributes, name = "text"): string {
  return content && element(name, attributes, [escaped(content)]);
}

/** Text that reads upwards, centred on a point. */
export function upright(content: string, x: number, y: number): string {
  return text(content, { transform: `translate(${brief(x)} ${brief(y)}) rotate(-90)`, "text-anchor": "middle" });
}

export function path(lines: readonly Line[], attributes: Attributes): string {
  const commands = lines.map(
    (line) =>
      `M${simplify(line)
        .map(([x, y]) => `${brief(x)} ${brief(y)}`)
        .join("L")}`,
  );
  return lines.length > 0 ? element("path", { fill: "none", ...attributes, d: commands.join("") }) : "";
}
