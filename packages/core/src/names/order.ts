const SLASH = 0x2f;
const BACKSLASH = 0x5c;
const PERCENT = 0x25;

/** No escape, no surrogate, and nothing that sorts before the slash, except for the `#` of a padded index. */
const PLAIN_PART = String.raw`(?:#(?!\d\d))?[0-[\]-\ud7ff]+`;
const PLAIN_NAME = new RegExp(`^[a-z:]*(?:/${PLAIN_PART})+$`);
const PLAIN_PATH = new RegExp(`^${PLAIN_PART}(?:/${PLAIN_PART})*$`);

/** A plain name is canonical, and two of one namespace compare with `<`, which is several times as quick as any loop. */
export function isPlainName(text: string): boolean {
  return PLAIN_NAME.test(text);
}

export function isPlainPath(path: string): boolean {
  return PLAIN_PATH.test(path);
}

/** Moves surrogates behind U+E000 to U+FFFF, so that UTF-16 units compare as UTF-8 bytes do. */
export function weight(unit: number): number {
  return unit < 0xd800 ? unit : unit < 0xe000 ? unit + 0x2000 : unit - 0x800;
}

function commonLength(a: string, b: string, start: number): number {
  const end = Math.min(a.length, b.length);
  let at = start;
  while (at < end && a.charCodeAt(at) === b.charCodeAt(at)) at++;
  return at;
}

/** Orders two canonical names of one namespace without splitting them. Undefined if they differ at an escape. */
export function compareEscaped(a: string, b: string): number | undefined {
  // Neighbours mostly share a parent, which the engine compares much faster than a loop that has not warmed up.
  const parent = a.slice(0, a.lastIndexOf("/"));
  const at = commonLength(a, b, b.startsWith(parent) ? parent.length : 0);
  if (at === a.length || at === b.length) return a.length - b.length;
  const x = a.charCodeAt(at);
  const y = b.charCodeAt(at);
  if (x === BACKSLASH || y === BACKSLASH || x === PERCENT || y === PERCENT) return undefined;
  if (a.charCodeAt(at - 1) === BACKSLASH) return undefined;
  return x === SLASH ? -1 : y === SLASH ? 1 : x < 0xd800 ? x - y : weight(x) - weight(y);
}

/** A string that compares with `<` as the parts do. */
export function sortText(parts: readonly string[]): string {
  const text = parts.join("\0");
  for (let at = 0; at < text.length; at++) {
    if (text.charCodeAt(at) >= 0xd800)
      return text.replace(/[\ud800-\uffff]/g, (unit) => String.fromCharCode(weight(unit.charCodeAt(0))));
  }
  return text;
}

export function compareParts(first: readonly string[], second: readonly string[]): number {
  const [a, b] = [sortText(first), sortText(second)];
  return a < b ? -1 : a === b ? 0 : 1;
}
