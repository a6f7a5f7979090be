import type { Place, Value } from "./dialect.js";

/** What PHP takes for an operator or refuses, outside of quotes. */
const OPERATORS = /[=;"'|&~!^()]/;
/** Constants and numbers with operators, as in `E_ALL & ~E_NOTICE`, which quotes would keep from being computed. */
const EXPRESSION = /^[A-Z\d_ |&~!^()]*$/;

/** A value that is one string loses its quotes. Any other is an expression for PHP to compute, and stays as it is. */
export function scanPhp(text: string, { start }: Place): Value {
  let end = start;
  let firstClose: number | undefined;
  for (let at = start; at < text.length && text[at] !== "\n" && text[at] !== ";"; at++) {
    if (text[at] === '"' || (text[at] === "'" && at === start)) {
      const close = closingQuote(text, at);
      if (close === -1) return { text: "", end: at, fault: "This quote is never closed. Close it" };
      if (at === start) firstClose = close;
      at = close;
    }
    if (text[at] !== " " && text[at] !== "\t") end = at + 1;
  }
  if (firstClose !== end - 1) return { text: text.slice(start, end), end };
  const inner = text.slice(start + 1, end - 1);
  return { text: text[start] === '"' ? inner.replace(/\\([\\"])/g, "$1") : inner, end };
}

function closingQuote(text: string, open: number): number {
  if (text[open] === "'") return text.indexOf("'", open + 1);
  for (let at = open + 1; at < text.length; at++) {
    if (text[at] === '"') return at;
    // At the end of a line \" closes the string, as in "C:\dir\".
    if (text[at] === "\\" && !text.startsWith('"\n', at + 1)) at++;
  }
  return -1;
}

export function phpSpellings(value: string, old: string): string[] {
  const double = `"${value.replace(/"|\\(?=[\\"]|$)/g, "\\$&")}"`;
  const single = `'${value}'`;
  if (old.startsWith("'")) return [single, double];
  const isComputed = EXPRESSION.test(value) || (old.includes('"') && !/^".*"$/s.test(old) && value.includes('"'));
  const canBeBare = isComputed || !OPERATORS.test(value);
  return canBeBare && !/^".*"$/s.test(old) ? [value, double, single] : [double, single];
}
