import { arrayIndex } from "./array.js";

type Test = (character: string) => boolean;

/** As text, because the engine builds the Unicode sets of a literal when it loads the file, which takes milliseconds. */
const CLASSES: Readonly<Record<string, string>> = {
  alnum: "[\\p{L}\\p{Nd}]",
  alpha: "\\p{L}",
  blank: "[ \\t]",
  cntrl: "\\p{Cc}",
  digit: "\\d",
  graph: "[^\\s\\p{Cc}]",
  lower: "\\p{Ll}",
  print: "\\P{Cc}",
  punct: "[\\p{P}\\p{S}]",
  space: "\\s",
  upper: "\\p{Lu}",
  xdigit: "[\\da-fA-F]",
};

/** Reads the set that opens at `start`. Undefined if it is not closed, in which case `[` stands for itself. */
function readSet(pattern: readonly string[], start: number): { test: Test; end: number } | undefined {
  const isNegated = pattern[start + 1] === "!" || pattern[start + 1] === "^";
  const members: Test[] = [];
  const code = (character = ""): number => character.codePointAt(0) ?? 0;
  for (let at = start + (isNegated ? 2 : 1); at < pattern.length; at++) {
    if (pattern[at] === "]" && members.length > 0)
      return { test: (character) => members.some((member) => member(character)) !== isNegated, end: at };
    const [whole = "", name = ""] = /^\[:([a-z]+):]/.exec(pattern.slice(at, at + 10).join("")) ?? [];
    if (Object.hasOwn(CLASSES, name)) {
      const set = new RegExp(CLASSES[name] as string, "u");
      members.push((character) => set.test(character));
      at += whole.length - 1;
      continue;
    }
    const low = code(pattern[pattern[at] === "\\" ? ++at : at]);
    const isRange = pattern[at + 1] === "-" && (pattern[at + 2] ?? "]") !== "]";
    const high = isRange ? code(pattern[(at += pattern[at + 2] === "\\" ? 3 : 2)]) : low;
    members.push((character) => code(character) >= low && code(character) <= high);
  }
  return undefined;
}

/** A test for each character, with undefined for `*`. */
function readPattern(text: string): (Test | undefined)[] {
  const pattern = Array.from(text);
  const lastClose = pattern.lastIndexOf("]");
  const steps: (Test | undefined)[] = [];
  for (let at = 0; at < pattern.length; at++) {
    const set = pattern[at] === "[" && at < lastClose ? readSet(pattern, at) : undefined;
    if (set) {
      steps.push(set.test);
      at = set.end;
    } else if (pattern[at] === "*") steps.push(undefined);
    else if (pattern[at] === "?") steps.push(() => true);
    else {
      const literal = pattern[pattern[at] === "\\" && at + 1 < pattern.length ? ++at : at];
      steps.push((character) => character === literal);
    }
  }
  return steps;
}

/**
 * A test for a shell pattern with `*`, `?`, `[…]` and `\`, in which `/` is a character like any other.
 * For one pattern, it takes time in proportion to the length of the text.
 */
export function textGlob(pattern: string): (text: string) => boolean {
  if (!/[*?[\\]/.test(pattern)) return (text) => text === pattern;
  const steps = readPattern(pattern);
  return (text) => {
    const characters = Array.from(text);
    // Only the latest star ever has to take more.
    let star: { step: number; at: number } | undefined;
    let step = 0;
    for (let at = 0; at < characters.length;) {
      if (step < steps.length && !steps[step]) star = { step: ++step, at };
      else if (steps[step]?.(characters[at] as string)) [step, at] = [step + 1, at + 1];
      else if (star) [step, at] = [star.step, ++star.at];
      else return false;
    }
    return steps.slice(step).every((rest) => !rest);
  };
}

/** A test for one part of a key name: `#` is any array element, `_` any other part, and the rest is a `textGlob`. */
export function partGlob(pattern: string): (part: string) => boolean {
  if (pattern !== "#" && pattern !== "_") return textGlob(pattern);
  return (part) => (arrayIndex(part) !== undefined) === (pattern === "#");
}
