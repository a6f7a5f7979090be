import { translateBracket } from "./brackets.js";
import { fail, literal, Scanner } from "./scanner.js";

/** How a pattern is to be read. */
export interface Dialect {
  /** POSIX basic syntax instead of extended. */
  readonly basic: boolean;
  /** As REG_NEWLINE: anchors hold at each line, and neither `.` nor `[^x]` takes a line feed. */
  readonly byLine: boolean;
}

/** RE2's limit. */
const MOST_REPEATS = 1000;

/** Operators that take a backslash in basic syntax, and none in extended. */
const SWITCHED = "(){|+?";

const CLASSES = new Map(
  Object.entries({ w: "\\w", W: "\\W", d: "\\d", D: "\\D", s: "[[:space:]]", S: "[^[:space:]]" }),
);
const ASSERTIONS = new Map(
  Object.entries({ b: "\\b", B: "\\B", "<": "\\b(?<!\\w)", ">": "\\b(?<=\\w)", "`": "\\A", "'": "\\z" }),
);

/** The translation of one group, so far. */
class Group {
  #before = "";
  /** What a repetition would apply to. */
  #atom: string | undefined;
  #isRepeated = false;
  isBranchEmpty = true;

  get text(): string {
    return this.#before + (this.#atom ?? "");
  }

  get canRepeat(): boolean {
    return this.#atom !== undefined;
  }

  atom(text: string): void {
    this.fixed("");
    this.#atom = text;
  }

  /** Adds what cannot be repeated: an anchor, or the bar between branches. */
  fixed(text: string): void {
    this.#before = this.text + text;
    this.#atom = undefined;
    this.#isRepeated = false;
    this.isBranchEmpty = text === "|";
  }

  repeat(suffix: string): void {
    const atom = this.#atom ?? fail(`${suffix} has nothing to repeat`);
    // In POSIX, a+? is (a+)?. RE2 would read it as a lazy a+.
    this.#atom = (this.#isRepeated ? `(?:${atom})` : atom) + suffix;
    this.#isRepeated = true;
  }
}

function interval(scanner: Scanner, close: string): string {
  const inside = scanner.until(close) ?? fail(`a repetition lacks its ${close}`);
  const [, min, comma, max = ""] = (inside !== "" && /^(\d*)(?:(,)(\d*))?$/.exec(inside)) || [];
  if (min === undefined || (max !== "" && Number(max) < Number(min))) fail(`{${inside}} is no number of repetitions`);
  if (Math.max(Number(min), Number(max)) > MOST_REPEATS) fail(`{${inside}} repeats more than ${MOST_REPEATS} times`);
  return `{${Number(min)}${comma ?? ""}${max && Number(max)}}`;
}

function addEscape(group: Group, character: string): void {
  const assertion = ASSERTIONS.get(character);
  const characterClass = CLASSES.get(character);
  if (assertion) group.fixed(assertion);
  else if (characterClass) group.atom(characterClass);
  else if (/[1-9]/.test(character)) fail(`\\${character} is a back-reference, which cannot be matched in linear time`);
  else if (/[a-z0]/i.test(character)) fail(`\\${character} means nothing in POSIX. Write the character itself`);
  else group.atom(literal(character));
}

/** Turns a POSIX regular expression, with GNU's escapes, into RE2's syntax. Throws a SyntaxError if it is invalid. */
export function translatePosix(pattern: string, { basic, byLine }: Dialect): string {
  const scanner = new Scanner(pattern);
  const outer: Group[] = [];
  let group = new Group();
  for (let first = scanner.next(); first !== undefined; first = scanner.next()) {
    const isEscaped = first === "\\";
    const character = isEscaped ? (scanner.next() ?? fail("it ends with a backslash")) : first;
    const isOperator = isEscaped === (basic && SWITCHED.includes(character));
    const operator = isOperator ? character : undefined;

    if (operator === "(") {
      outer.push(group);
      group = new Group();
    } else if (operator === ")" && (basic || outer.length > 0)) {
      const { text } = group;
      group = outer.pop() ?? fail("\\) closes no group");
      group.atom(`(?:${text})`);
    } else if (operator === "|") group.fixed("|");
    else if (operator === "{") group.repeat(interval(scanner, basic ? "\\}" : "}"));
    else if (operator && "*+?".includes(operator) && (!basic || group.canRepeat)) group.repeat(operator);
    else if (operator === "^" && (!basic || group.isBranchEmpty)) group.fixed("^");
    else if (operator === "$" && (!basic || scanner.isDone || scanner.sees("\\)") || scanner.sees("\\|"))) {
      group.fixed("$");
    } else if (operator === ".") group.atom(".");
    else if (operator === "[") group.atom(translateBracket(scanner, byLine));
    else if (isEscaped) addEscape(group, character);
    else group.atom(literal(character));
  }
  if (outer.length > 0) fail("a group is not closed");
  return `(?${byLine ? "m" : "s"}:${group.text})`;
}
