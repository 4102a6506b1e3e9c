// From a file's bytes to its text, and errors that give a line of it.

import { describe, InputError, type Place } from "../errors.js";

/** A file's content, and not its path. */
export type Source = string | Uint8Array;

const MOST_BYTES = 64 * 2 ** 20;
/** What a file that is not text starts with, and what to do about it. */
const SIGNATURES: readonly (readonly [start: string, remedy: string])[] = [
  ["\x1f\x8b", "compressed with gzip, as .svgz is. Unpack it first"],
  ["PK\x03\x04", "a zip archive or a workbook. Unpack it, or save the sheet as CSV"],
  ["\xd0\xcf\x11\xe0", "an Office document. Save the sheet as CSV"],
  ["%PDF-", "a PDF or Illustrator document. Save it as SVG"],
  ["\x89PNG", "a PNG image, which holds no outlines"],
  ["\xff\xd8\xff", "a JPEG image, which holds no outlines"],
];

export function failAt(where: string, line: number, cause: string, place?: Place): never {
  throw new InputError(`${where}: line ${line}: ${cause}`, place);
}

/** The line, from 1, that holds an offset. */
export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let i = text.indexOf("\n"); i >= 0 && i < offset; i = text.indexOf("\n", i + 1)) line++;
  return line;
}

/** UTF-16 shows in its mark, or in the zero bytes of ASCII characters. What is not UTF-8 is taken for Windows-1252. */
function decodeBytes(where: string, bytes: Uint8Array): string {
  const head = String.fromCharCode(...bytes.subarray(0, 8));
  const binary = SIGNATURES.find(([start]) => head.startsWith(start));
  if (binary) throw new InputError(`${where}: the file is ${binary[1]}.`);
  if (head.startsWith("\xff\xfe") || (bytes[0] > 0 && bytes[1] === 0)) return new TextDecoder("utf-16le").decode(bytes);
  if (head.startsWith("\xfe\xff") || (bytes[0] === 0 && bytes[1] > 0)) return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(head.startsWith("\xef\xbb\xbf") ? bytes.subarray(3) : bytes);
  }
}

/** The text without byte-order marks, and with \n at the end of each line. */
export function decode(where: string, source: Source): string {
  const given: unknown = source;
  const content = given instanceof ArrayBuffer ? new Uint8Array(given) : source;
  if (typeof content !== "string" && !(ArrayBuffer.isView(content) && content.BYTES_PER_ELEMENT === 1))
    throw new InputError(`${where}: the source is ${describe(source)}. Pass a file's content, as a string or bytes.`);
  if (content.length > MOST_BYTES)
    throw new InputError(`${where}: the file has ${content.length} bytes, and the limit is 64 MiB. Simplify it.`);
  const text = (typeof content === "string" ? content : decodeBytes(where, content))
    .replaceAll("\ufeff", "")
    .replace(/\r\n?/g, "\n");
  if (text.includes("\0"))
    throw new InputError(
      `${where}: the file holds zero bytes, so it is not text in UTF-8 or UTF-16. ${typeof content === "string" ? "Pass its bytes, and not a string made from them." : "Save it as UTF-8."}`,
    );
  if (text.trim() === "") throw new InputError(`${where}: the file is empty.`);
  if (text.length < 1024 && /^[^\n<{]*\.(svg|(geo)?json|dat|[ct]sv|txt)$/i.test(text))
    throw new InputError(`${where}: the source is ${describe(text)}. Pass the file's content, and not its path.`);
  // DOS ended files with Ctrl-Z.
  return text.endsWith("\x1a") ? text.slice(0, -1) : text;
}

/** Runs `work`, and has `fail` report its InputError, without the name of the function that threw it. */
export function rephrasing<T>(work: () => T, fail: (cause: string, place: Place) => never): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return fail(error.message.replace(/^\w+: /, ""), { point: error.point });
  }
}
