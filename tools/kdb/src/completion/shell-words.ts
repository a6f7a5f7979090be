export interface ShellLine {
  /** Without their quotes. The last is the one at the cursor, which may be empty. */
  readonly words: string[];
  /** The quote that is open at the cursor, or nothing. */
  readonly quote: string;
}

/** Splits the beginning of a command line as a shell does, but expands nothing. */
export function splitLine(line: string): ShellLine {
  const words: string[] = [];
  let word: string | undefined;
  let quote = "";
  for (let at = 0; at < line.length; at++) {
    const letter = line.charAt(at);
    const isEscape = letter === "\\" && (quote === "" || (quote === '"' && /["$`\\]/.test(line.charAt(at + 1))));
    if (quote === "" && /\s/.test(letter)) {
      if (word !== undefined) words.push(word);
      word = undefined;
      continue;
    }
    word ??= "";
    if (isEscape) word += line.charAt(++at);
    else if (letter === quote) quote = "";
    else if (quote === "" && (letter === "'" || letter === '"')) quote = letter;
    else word += letter;
  }
  return { words: [...words, word ?? ""], quote };
}

/**
 * Bash replaces only `tail`, the end of the word since its last colon or quote, and inserts the text as it is.
 * Names come from files, so nothing in one may be left for the shell to expand.
 */
export function forBash(line: string, tail: string, completions: readonly string[]): string[] {
  const { words, quote } = splitLine(line.slice(0, line.length - tail.length));
  const kept = words.at(-1)?.length ?? 0;
  return completions.map((word) => {
    const rest = word.slice(kept);
    if (quote === "'") return rest.replaceAll("'", "'\\''");
    if (quote === '"') return rest.replace(/["$`\\]/g, "\\$&").replaceAll("!", '"\\!"');
    return rest.replace(/[^\w#%+,./:=@\u0080-\uffff-]/g, "\\$&").replace(/^#/, kept === 0 ? "\\#" : "#");
  });
}
