const CLASSES: Readonly<Record<string, string>> = { d: "0-9", w: "A-Za-z0-9_", s: "[:space:]" };
const CONTROLS: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t" };

/** Between POSIX brackets nothing can be escaped, so `]`, `^` and `-` each have their place. */
function bracket(body: string): string | undefined {
  const isNegated = body.startsWith("^");
  const special = new Set<string>();
  let plain = "";
  for (const [item, escaped] of body.slice(isNegated ? 1 : 0).matchAll(/[^\\]-[^\\]|\\(.)|./gsu)) {
    const character = escaped ?? item;
    if (escaped !== undefined && /\w/.test(escaped)) {
      const meaning = CLASSES[escaped] ?? CONTROLS[escaped];
      if (meaning === undefined) return undefined;
      plain += meaning;
    } else if (["]", "[", "^", "-"].includes(character)) special.add(character);
    else if (/[[\]^]/.test(character)) return undefined;
    else plain += character;
  }
  const all = [special.has("]") ? "]" : "", plain, ...["[", "^", "-"].filter((each) => special.has(each))].join("");
  // A range with an escaped end would have become a plain dash.
  const isDoubtful = all === "" || all.startsWith("^") || /\\[^dws]-.|.-\\[^dws]/.test(body.replaceAll("\\-", ""));
  return isDoubtful ? undefined : `[${isNegated ? "^" : ""}${all}]`;
}

/** A JavaScript pattern as a POSIX extended one. Undefined if it needs more, such as a look-ahead. */
export function posixPattern(pattern: string): string | undefined {
  const pieces = Array.from(
    pattern.matchAll(/\[((?:\\.|[^\]\\])*)\]|\\(.)|\(\?:?|(?:[*+?]|\{[\d,]+\})\??|./gsu),
    ([piece, set, escaped]) => {
      if (set !== undefined) return bracket(set);
      if (escaped !== undefined) {
        if (/[dDwWsSbB.*+?^$()[\]{}|\\]/.test(escaped)) return piece;
        return /\w/.test(escaped) ? CONTROLS[escaped] : escaped;
      }
      if (piece.startsWith("(?")) return piece === "(?:" ? "(" : undefined;
      // Whether a repetition is lazy makes no difference to whether the text matches.
      return piece.length > 1 && piece.endsWith("?") ? piece.slice(0, -1) : piece;
    },
  );
  const isTooLong = [...pattern.matchAll(/\{(?:\d*,)?(\d+),?}/g)].some(([, count]) => Number(count) > 1000);
  return isTooLong || pieces.includes(undefined) ? undefined : pieces.join("");
}
