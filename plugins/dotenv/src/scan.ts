export interface Value {
  readonly text: string;
  /** After its last character, before any comment. */
  readonly end: number;
}

const ESCAPES: Readonly<Record<string, string>> = { n: "\n", r: "\r", "\n": "" };

/** The value at `start`. Undefined if it opens a quote that is never closed. */
export function scanValue(text: string, start: number): Value | undefined {
  const quote = text.charAt(start);
  if (!"\"'`".includes(quote)) return scanBare(text, start);
  const word = scanWord(text, start);
  if (word && /^\s*(?:#|$)/.test(restOfLine(text, word.end))) return word;
  // More quotes inside of the outer ones, as in "{"a":1}", are text to dotenv.
  const line = scanBare(text, start);
  if (!line.text.includes(quote, 1)) return undefined;
  return line.text.endsWith(quote) ? { text: line.text.slice(1, -1), end: line.end } : line;
}

function restOfLine(text: string, start: number): string {
  return text.slice(start, text.indexOf("\n", start));
}

function scanBare(text: string, start: number): Value {
  // With the character before it, because a comment may follow the equals sign's space at once.
  const line = restOfLine(text, start - 1);
  const value = line.slice(1, /[ \t]#/.exec(line)?.index).trimEnd();
  return { text: value, end: start + value.length };
}

/** Quoted strings that touch, and the escaped quotes between them, as in the shell's 'it'\''s'. */
function scanWord(text: string, start: number): Value | undefined {
  let value = "";
  let at = start;
  for (;;) {
    const quote = text.charAt(at);
    if (at > start && text.startsWith("\\'", at)) {
      value += "'";
      at += 2;
    } else if (quote === '"' || quote === "'" || (quote === "`" && at === start)) {
      const close = closingQuote(text, at);
      if (close === -1) return undefined;
      const inner = text.slice(at + 1, close);
      value += quote === '"' ? inner.replace(/\\([nr"\\$`\n])/g, (_, sign: string) => ESCAPES[sign] ?? sign) : inner;
      at = close + 1;
    } else return { text: value, end: at };
  }
}

function closingQuote(text: string, open: number): number {
  if (text[open] !== '"') return text.indexOf(text.charAt(open), open + 1);
  for (let at = open + 1; at < text.length; at += text[at] === "\\" ? 2 : 1) if (text[at] === '"') return at;
  return -1;
}
