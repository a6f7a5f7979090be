import type { Dialect } from "./dialect.js";

const CONTROLS: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t", f: "\f" };
const LETTERS: Readonly<Record<string, string>> = { "\n": "n", "\r": "r", "\t": "t", "\f": "f" };
const ESCAPE = /\\(u[\da-fA-F]{4}|\n[ \t\f]*|.|$)/gs;

/** How the new text of one file is spelled. */
export interface Spelling {
  readonly dialect: Dialect;
  /** The characters that are written as `\uXXXX`. */
  readonly unicode: RegExp;
}

/** Java reads a file as Latin-1 or as UTF-8, so only those characters are safe that the file is known to have. */
export function spellingOf(content: string, dialect: Dialect): Spelling {
  if (dialect === "elektra" || /[\u0100-\uffff]/.test(content)) return { dialect, unicode: /[^ -~\xa0-\uffff]/g };
  return { dialect, unicode: /[\xa0-\xff]/.test(content) ? /[^ -~\xa0-\xff]/g : /[^ -~]/g };
}

function meaningOf(escape: string, body: string, dialect: Dialect): string {
  if (body.startsWith("\n")) return "";
  if (body.length > 1) return String.fromCharCode(parseInt(body.slice(1), 16));
  // Java drops a backslash that escapes nothing, as in C:\dir.
  return CONTROLS[body] ?? (dialect === "elektra" && /\w/.test(body) ? escape : body);
}

export function decodeValue(raw: string, dialect: Dialect): string {
  return raw.replace(ESCAPE, (escape, body: string) => meaningOf(escape, body, dialect));
}

/** The escaped key path for a name in libelektra's dialect, which has two backslashes before `#` and `;`. */
export function decodePath(raw: string): string {
  return raw.replace(/\\(\\[#;]|u[\da-fA-F]{4}|\n[ \t\f]*|.)/gs, (escape, body: string) => {
    if (/^\\[#;]/.test(body)) return body.charAt(1);
    return /^[\\/.%]/.test(body) ? escape : meaningOf(escape, body, "elektra").replace(/[\\/]/g, "\\$&");
  });
}

function encodeRest(text: string, { unicode }: Spelling): string {
  return text
    .replace(/[\n\r\t\f]/g, (control) => `\\${LETTERS[control] ?? ""}`)
    .replace(unicode, (unit) => `\\u${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`);
}

export function encodeValue(value: string, spelling: Spelling): string {
  const special = spelling.dialect === "java" ? /\\|^[ =:]/g : /[\\#;=]|^ | $/g;
  return encodeRest(value.replace(special, "\\$&"), spelling);
}

export function encodeJavaName(name: string, spelling: Spelling): string {
  return encodeRest(name.replace(/[\\ =:]|^[#!]/g, "\\$&"), spelling);
}

export function encodePath(path: string, spelling: Spelling): string {
  return encodeRest(path.replace(/[=:]|^[ !]| $/g, "\\$&").replace(/[#;]/g, "\\\\$&"), spelling);
}
