import { Buffer, isUtf8 } from "node:buffer";

const CONTROLS = "\x07\b\f\n\r\t\v";
const LETTERS = "abfnrtv";
const BYTE = /\\(?:x([\da-fA-F]{1,2})|([0-7]{1,3}))/g;
const ESCAPE = /(?:\\(?:x[\da-fA-F]{1,2}|[0-7]{1,3}))+|\\([abfnrtv'"?\\;[\]=])/g;

/** Resolves escapes. A backslash before any other character stands for itself, as patterns need. */
export function decode(raw: string): string {
  return raw.replace(ESCAPE, (escape, letter: string | undefined) => {
    if (letter !== undefined) return CONTROLS[LETTERS.indexOf(letter)] ?? letter;
    const bytes = Buffer.from(
      Array.from(escape.matchAll(BYTE), ([, hex, octal = ""]) => (hex ? parseInt(hex, 16) : parseInt(octal, 8))),
    );
    return bytes.toString(isUtf8(bytes) ? "utf8" : "latin1");
  });
}

/** The signs that end the text in each place, unless they are escaped. */
const SPECIAL = { value: /[\\;]/g, name: /[\\;=]|^\[/g, section: /[\\;[\]]/g };

export function encode(text: string, place: keyof typeof SPECIAL, prefersQuotes = false): string {
  const isQuoted = prefersQuotes || /^[ "]| $/.test(text) || (place === "name" && /^#\s/.test(text));
  const escaped = text
    .replace(isQuoted ? /[\\"]/g : SPECIAL[place], "\\$&")
    .replace(/[^ -~\x80-\uffff]/g, (control) => {
      return `\\${LETTERS[CONTROLS.indexOf(control)] ?? `x${control.charCodeAt(0).toString(16).padStart(2, "0")}`}`;
    });
  return isQuoted ? `"${escaped}"` : escaped;
}
