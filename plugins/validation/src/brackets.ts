import { fail, literal, type Scanner } from "./scanner.js";

const CLASS_NAMES = "alnum alpha blank cntrl digit graph lower print punct space upper xdigit".split(" ");

const unclosed = (): never => fail("a [ is not closed");

/** A character, which may start or end a range, or else a class in RE2's syntax. */
function member(scanner: Scanner): { character: string } | { characterClass: string } {
  if (scanner.takes("[:")) {
    const name = scanner.until(":]") ?? unclosed();
    if (!CLASS_NAMES.includes(name)) fail(`[:${name}:] is none of the classes ${CLASS_NAMES.join(", ")}`);
    return { characterClass: `[:${name}:]` };
  }
  const mark = [".", "="].find((candidate) => scanner.takes(`[${candidate}`));
  if (!mark) return { character: scanner.next() ?? unclosed() };
  const character = scanner.until(`${mark}]`) ?? unclosed();
  if (!/^.$/su.test(character)) fail(`[${mark}${character}${mark}] must hold one character`);
  return mark === "." ? { character } : { characterClass: literal(character) };
}

/** Translates what follows a `[`. In POSIX a backslash is an ordinary character there, and so is a first `]`. */
export function translateBracket(scanner: Scanner, byLine: boolean): string {
  let members = scanner.takes("^") ? (byLine ? "^\\n" : "^") : "";
  const seesRange = (): boolean => scanner.sees("-") && !scanner.sees("-]");
  do {
    const from = member(scanner);
    if (!seesRange()) {
      members += "character" in from ? literal(from.character) : from.characterClass;
      continue;
    }
    scanner.next();
    const to = member(scanner);
    if (!("character" in from && "character" in to) || seesRange()) fail("a range needs one character at each end");
    if ((from.character.codePointAt(0) as number) > (to.character.codePointAt(0) as number)) {
      fail(`the range ${from.character}-${to.character} ends before it starts`);
    }
    members += `${literal(from.character)}-${literal(to.character)}`;
  } while (!scanner.takes("]"));
  return `[${members}]`;
}
