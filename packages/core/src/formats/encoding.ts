export type Encoding = "UTF-8" | "UTF-16LE" | "UTF-16BE" | "Latin-1";

export interface DecodedText {
  readonly text: string;
  readonly encoding: Encoding;
  readonly hasMark: boolean;
  /** Set if the bytes are damaged. `text` then ends where the damage starts. */
  readonly fault?: string;
}

/** What Windows puts at 0x80 to 0x9f, where Latin-1 has control characters that no text file uses. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

export function decodeText(bytes: Uint8Array): DecodedText {
  const startsWith = (...mark: number[]): boolean => mark.every((byte, at) => bytes[at] === byte);
  if (startsWith(0xff, 0xfe, 0, 0) || startsWith(0, 0, 0xfe, 0xff)) {
    return { text: "", encoding: "UTF-8", hasMark: true, fault: "The file is UTF-32. Save it as UTF-8" };
  }
  if (startsWith(0xef, 0xbb, 0xbf)) return decodeUnicode(bytes.subarray(3), "UTF-8", true);
  if (startsWith(0xff, 0xfe)) return decodeUnicode(bytes.subarray(2), "UTF-16LE", true);
  if (startsWith(0xfe, 0xff)) return decodeUnicode(bytes.subarray(2), "UTF-16BE", true);
  // Without a mark, UTF-16 shows in the zero half of its first character.
  if (bytes.length % 2 === 0 && (bytes[0] === 0) !== (bytes[1] === 0)) {
    return decodeUnicode(bytes, bytes[0] === 0 ? "UTF-16BE" : "UTF-16LE", false);
  }
  const utf8 = decodeUnicode(bytes, "UTF-8", false);
  // A file with valid multi-byte characters elsewhere is damaged UTF-8, and would be misread as Latin-1.
  if (utf8.fault === undefined || /[^\0-\x7f\ufffd]/.test(new TextDecoder().decode(bytes))) return utf8;
  return { text: decodeLatin1(bytes), encoding: "Latin-1", hasMark: false };
}

function decodeUnicode(bytes: Uint8Array, encoding: Encoding, hasMark: boolean): DecodedText {
  try {
    return { text: new TextDecoder(encoding, { fatal: true, ignoreBOM: true }).decode(bytes), encoding, hasMark };
  } catch {
    const lossy = new TextDecoder(encoding, { ignoreBOM: true }).decode(bytes);
    const fault = `The file is ${encoding}, but has a byte here that is not. Correct it, or save all of it in one encoding`;
    return { text: lossy.slice(0, lossy.indexOf("\ufffd")), encoding, hasMark, fault };
  }
}

function decodeLatin1(bytes: Uint8Array): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += 8192) text += String.fromCharCode(...bytes.subarray(at, at + 8192));
  return text.replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252.charAt(character.charCodeAt(0) - 0x80));
}

/** The first character of `text` that the encoding lacks. */
export function firstUnencodable(text: string, encoding: Encoding): string | undefined {
  const lacking =
    encoding === "Latin-1" ? new RegExp(`[^\\0-\\x7f\\xa0-\\xff${WINDOWS_1252}]`, "u") : /[\ud800-\udfff]/u;
  return lacking.exec(text)?.[0];
}

/** The encoding must have every character of `text`. */
export function encodeText(text: string, { encoding, hasMark }: DecodedText): Uint8Array {
  const marked = hasMark ? `\ufeff${text}` : text;
  if (encoding === "UTF-8") return new TextEncoder().encode(marked);
  const bytes = new Uint8Array(marked.length * (encoding === "Latin-1" ? 1 : 2));
  const view = new DataView(bytes.buffer);
  for (let at = 0; at < marked.length; at++) {
    const unit = marked.charCodeAt(at);
    if (encoding !== "Latin-1") view.setUint16(2 * at, unit, encoding === "UTF-16LE");
    else bytes[at] = unit > 0xff ? 0x80 + WINDOWS_1252.indexOf(marked.charAt(at)) : unit;
  }
  return bytes;
}
