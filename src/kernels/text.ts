// Bytes as plain text, for the embedded kernels. Base64 cuts bytes apart, which hides their repeats from gzip and costs a
// fifth more. Here a byte b is the character 40 + b mod 52, after a letter from "a" on if b is 52 or more.

const BASE = 52;
const FIRST_DIGIT = 40;
const BEFORE_LETTERS = 96;

export function bytesToText(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => {
    const letter = byte < BASE ? "" : String.fromCharCode(BEFORE_LETTERS + Math.floor(byte / BASE));
    return letter + String.fromCharCode(FIRST_DIGIT + (byte % BASE));
  }).join("");
}

export function textToBytes(text: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(text.length);
  let length = 0;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code > BEFORE_LETTERS) bytes[length] = BASE * (code - BEFORE_LETTERS);
    else bytes[length++] += code - FIRST_DIGIT;
  }
  return bytes.subarray(0, length);
}
