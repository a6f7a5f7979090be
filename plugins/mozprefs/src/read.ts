import { Key } from "@elektra/core";
import type { Entry } from "@elektra/core/format";
import type { ReadContext } from "@elektra/core/plugin";
import { type Literal, parseLiteral, type PreferenceType } from "./literals.js";
import { FUNCTIONS, keyNameOf } from "./names.js";
import { type Token, tokenize } from "./tokens.js";

export interface Preference extends Entry {
  readonly type: PreferenceType;
  readonly valueStart: number;
  readonly valueEnd: number;
  /** The quote around its name. */
  readonly mark: string;
  /** What stands between its name and its value. */
  readonly separator: string;
  /** The comments within the call, which `comments` has only once it is to be removed. */
  readonly innerComments: string;
}

interface Call {
  readonly label: Token;
  readonly preference: string;
  readonly value: Token;
  readonly literal: Literal;
  /** The index of its last token. */
  readonly last: number;
}

const KINDS = new Map(Array.from(FUNCTIONS, ([kind, name]) => [name, kind]));

export function read(text: string, { parent, add, fail, warn }: ReadContext): Preference[] {
  const { tokens, comments, lineEnds } = tokenize(text, fail);
  const preferences: Preference[] = [];
  let line = 0;
  let comment = 0;
  let depth = 0;
  let isInCode = false;
  for (let at = 0; at < tokens.length; at++) {
    const { text: word, start } = tokens[at] as Token;
    // A call in a block or after a condition may never be made.
    const startsStatement = depth === 0 && (!isInCode || ";}".includes((tokens[at - 1] as Token).text));
    const kind = startsStatement ? KINDS.get(word) : undefined;
    const call = kind === undefined ? undefined : parseCall(tokens, at);
    if (kind === undefined || !call) {
      if (startsStatement) warn("This is no preference with a plain value, so it is passed over", start);
      depth = Math.max(0, depth + Number(word === "{" || word === "(") - Number(word === "}" || word === ")"));
      isInCode = true;
      continue;
    }
    if (call.preference.includes("\0")) fail("A name cannot hold a NUL character. Remove it", start);
    const { label, value, literal, last } = call;
    const { end } = tokens[last] as Token;
    const pending = /^(?:""|'')\/\*(boolean|integer)\*\//.exec(text.slice(value.start, value.end + 11));
    const type = (pending?.[1] as PreferenceType | undefined) ?? literal.type;
    const valueEnd = value.start + (pending?.[0] ?? value.text).length;
    let innerComments = "";
    for (let each = comments[comment]; each && each.start < end; each = comments[++comment]) {
      if (each.start > start && each.end !== valueEnd) innerComments += `${each.text}\n`;
    }
    while ((lineEnds[line] as number) < end) line++;

    const name = keyNameOf(parent, kind, call.preference);
    add(new Key(name, literal.value, { type }), value.start);
    const style = { mark: label.text.charAt(0), separator: text.slice(label.end, value.start), innerComments };
    const span = { start, end, next: (lineEnds[line] as number) + 1, valueStart: value.start, valueEnd };
    preferences.push({ ...span, ...style, name, type });
    isInCode = false;
    at = last;
  }
  return preferences;
}

/** Reads `(name, value)`, with attributes such as `locked` and the semicolon, after the function at `first`. */
function parseCall(tokens: readonly Token[], first: number): Call | undefined {
  const [open, label, comma, value] = tokens.slice(first + 1, first + 5);
  if (open?.text !== "(" || comma?.text !== "," || !label || !value) return undefined;
  const name = parseLiteral(label.text);
  const literal = parseLiteral(value.text);
  let close = first + 5;
  while (tokens[close]?.text === "," && /^(?:sticky|locked)$/.test(tokens[close + 1]?.text ?? "")) close += 2;
  if (name?.type !== "string" || !literal || tokens[close]?.text !== ")") return undefined;
  return { label, preference: name.value, value, literal, last: tokens[close + 1]?.text === ";" ? close + 1 : close };
}
