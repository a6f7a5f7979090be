import { plainKind, type Scalar } from "./scalars.js";
import type { BlockText, Node, Style } from "./syntax.js";

// How one scalar is spelled.

/** What only an escape in double quotes can hold. YAML 1.1 took U+0085, U+2028 and U+2029 for line ends. */
// eslint-disable-next-line no-control-regex -- these are the characters to find
const UNPRINTABLE = /[\0-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff\ud800-\udfff]/u;
const NOT_PLAIN = /^(?:[ ,[\]{}#&*!|>'"%@`]|[-?:](?: |$)|---|\.\.\.|<<$|$)|[\t\n]|: | #|[ :]$/;
const NOT_PLAIN_IN_FLOW = /[,[\]{}]|^[?:]/;
/** Strings that YAML 1.1, and so libelektra and many other programs, would take for a boolean or a number. */
const TYPED_IN_1_1 = /^(?:yes|no|on|off|=|[-+]?(?:0b[01_]+|0x[\da-f_]+|\d[\d_]*(?::[0-5]?\d)*(?:\.[\d_]*)?))$/i;

export interface Spelling {
  readonly inFlow: boolean;
  /** The quotes to use if they can hold the text. */
  readonly style: Style;
  /** The scalar that is replaced. */
  readonly old?: Node | undefined;
  /** A tag tells the kind, whatever the text looks like. */
  readonly isTagged?: boolean;
}

export function spell({ kind, text }: Scalar, spelling: Spelling): string {
  const { old, isTagged, style, inFlow } = spelling;
  if (kind === "boolean") return inCaseOf(old?.text ?? "", text);
  if (kind === "null" || kind === "number") return text;
  // Where the file has a bare yes, its readers want a bare no.
  const isUnderstood = !TYPED_IN_1_1.test(text) || (old?.style === "plain" && isOldWord(old.text));
  return quote(text, style, inFlow, isTagged === true || (plainKind(text) === "string" && isUnderstood));
}

function isOldWord(text: string): boolean {
  return plainKind(text) === "string" && TYPED_IN_1_1.test(text);
}

function inCaseOf(model: string, word: string): string {
  if (model === "TRUE" || model === "FALSE") return word.toUpperCase();
  return model === "True" || model === "False" ? word.charAt(0).toUpperCase() + word.slice(1) : word;
}

export function spellName(name: string, style: Style, inFlow: boolean): string {
  const isUnderstood = /^(?:0|[1-9]\d{0,14})$/.test(name) || (plainKind(name) === "string" && !TYPED_IN_1_1.test(name));
  return quote(name, style, inFlow, isUnderstood);
}

/** Whether the string could do without quotes, so that they are a matter of taste. */
export function isQuotedByChoice(text: string): boolean {
  return spell({ kind: "string", text }, { style: "plain", inFlow: true }) === text;
}

export function quote(text: string, style: Style, inFlow: boolean, mayBePlain: boolean): string {
  if (!UNPRINTABLE.test(text)) {
    if (style === "single" && !text.includes("\n")) return `'${text.replaceAll("'", "''")}'`;
    if (style !== "double" && mayBePlain && !NOT_PLAIN.test(text) && !(inFlow && NOT_PLAIN_IN_FLOW.test(text)))
      return text;
  }
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(text).replace(new RegExp(UNPRINTABLE, "gu"), escape);
}

/** A new header and new lines for a block scalar, unless it could not hold the text without touching its surroundings. */
export function spellBlock(
  text: string,
  header: string,
  { indent, keeps }: BlockText,
): { header: string; content: string } | undefined {
  let length = text.length;
  while (text[length - 1] === "\n") length--;
  const lineEnds = text.length - length;
  const hidesIndent = /^\n*[ \t]/.test(text) && !/\d/.test(header);
  if (indent < 1 || length === 0 || hidesIndent || UNPRINTABLE.test(text) || (lineEnds > 1 && !keeps)) return undefined;

  const body = text.slice(0, length);
  // Folding takes one line end from between two lines that start with no space.
  const folded = header.startsWith(">") ? body.replace(/(?<=^|\n)([^ \t\n][^\n]*)(?=\n+[^ \t\n])/g, "$1\n") : body;
  const lines = folded.split("\n").map((line) => (line === "" ? line : " ".repeat(indent) + line));
  const chomping = lineEnds === 0 ? "-" : keeps ? "+" : "";
  return {
    header: /[-+]/.test(header) ? header.replace(/[-+]/, chomping) : header + chomping,
    content: lines.join("\n") + "\n".repeat(Math.max(lineEnds - 1, 0)),
  };
}
