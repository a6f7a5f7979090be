const ESCAPES: Readonly<Record<string, string>> = {
  '"': '\\"',
  "'": "\\'",
  "\\": "\\\\",
  // Two question marks can start a trigraph.
  "?": "\\?",
  "\n": "\\n",
  "\r": "\\r",
  "\t": "\\t",
};

/** A C string literal of exactly these bytes, in printable ASCII. */
export function literal(bytes: Uint8Array): string {
  const raw = Buffer.from(bytes).toString("latin1");
  const body = raw.replace(/["'\\?]|[^ -~]/g, (character, at: number) => {
    // A hexadecimal escape takes every digit that follows it, unless the literal ends there.
    const end = /[\da-f]/i.test(raw.charAt(at + 1)) ? '" "' : "";
    return ESCAPES[character] ?? `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}${end}`;
  });
  return `"${body}"`;
}
