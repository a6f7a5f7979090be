import { isUtf8 } from "node:buffer";
import { ElektraError, ErrorCode, type KeySet } from "@elektra/core";
import type { ValueCode } from "@elektra/core/plugin";

/** NUL, line feed, space and backslash. */
const USUAL_BYTES = ["00", "0A", "20", "5C"];

function misconfigured(reason: string): ElektraError {
  return new ElektraError(ErrorCode.Installation, `The option ${reason}`, { module: "hexcode" });
}

function listedBytes(config: KeySet): string[] {
  const listed = [...config.below("/chars")].flatMap(({ name }) => name.parts.slice(1, 2));
  const wrong = listed.find((digits) => !/^[\da-f]{2}$/i.test(digits));
  if (wrong !== undefined) throw misconfigured(`chars/${wrong} must name a byte by two hexadecimal digits, such as 3D`);
  return listed.length > 0 ? listed : USUAL_BYTES;
}

/** Whatever is not the escaped UTF-8 of a character stands for itself. */
export function readCode(config: KeySet): ValueCode {
  const digits = config.lookup("/escape")?.text ?? "5C";
  if (!/^[0-7][\da-f]$/i.test(digits)) {
    throw misconfigured("escape must give an ASCII character as two hexadecimal digits, such as 25");
  }
  const escape = String.fromCharCode(parseInt(digits, 16));
  const bytes = new Set([digits, ...listedBytes(config)].map((byte) => parseInt(byte, 16)));

  const candidates = Array.from(bytes, (byte) => (byte < 0x80 ? `\\u{${byte.toString(16)}}` : "\\u{80}-\\u{10ffff}"));
  const candidate = new RegExp(`[${candidates.join("")}]`, "gu");
  const encodeCharacter = (character: string): string => {
    const utf8 = Buffer.from(character);
    if (!utf8.some((byte) => bytes.has(byte)) || utf8.toString() !== character) return character;
    return utf8.toString("hex").replace(/../g, (pair) => escape + pair.toUpperCase());
  };

  const byte = (firstDigits: string): string => `(?:\\x${digits}[${firstDigits}][\\da-fA-F])`;
  const rest = byte("89abAB");
  const forms = [byte("0-7"), byte("cdCD") + rest, `${byte("eE")}${rest}{2}`, `${byte("fF")}${rest}{3}`];
  const sequence = new RegExp(forms.join("|"), "g");
  const decodeSequence = (text: string): string => {
    const utf8 = Buffer.from(text.replace(/.(..)/gs, "$1"), "hex");
    return isUtf8(utf8) ? utf8.toString() : text;
  };

  return {
    encode: (text) => text && text.replace(candidate, encodeCharacter),
    decode: (text) => text && text.replace(sequence, decodeSequence),
  };
}
