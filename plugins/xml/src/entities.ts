import { findForbidden } from "./characters.js";
import type { Report, Scanner } from "./scanner.js";

const PREDEFINED = new Map(Object.entries({ lt: "<", gt: ">", amp: "&", quot: '"', apos: "'" }));
const MAX_NESTING = 40;
const BARE_AMPERSAND = "Expected a reference such as &name; here. Write &amp; for an ampersand";

/** The entities of one document, and the bound on how far they may expand. */
export class Entities {
  /** The DOCTYPE takes declarations from elsewhere, so an unknown name may be declared there. */
  isIncomplete = false;
  /** An external entity has no text. */
  readonly #texts = new Map<string, string | undefined>();
  readonly #reported = new Set<string>();
  readonly #warn: Report<void>;
  readonly #limit: number;
  #expanded = 0;
  #nesting = 0;

  constructor(fileLength: number, warn: Report<void>) {
    this.#limit = 1_000_000 + 4 * fileLength;
    this.#warn = warn;
  }

  /** Character references are resolved now, and all others where the entity is used. The first declaration counts. */
  declare(name: string, literal: Scanner | undefined): void {
    if (this.#texts.has(name)) return;
    let text = "";
    while (literal && !literal.isDone) text += characterReference(literal) ?? literal.match(/.[^&]*/sy) ?? "";
    this.#texts.set(name, literal && text);
  }

  /**
   * Passes the reference that is next. Returns its character, or what `read` makes of the entity's text,
   * or undefined for an entity outside of the file.
   */
  resolve<Result>(scanner: Scanner, read: (entity: Scanner) => Result): string | Result | undefined {
    const character = characterReference(scanner);
    if (character !== undefined) return character;
    const start = scanner.at++;
    const name = scanner.name(BARE_AMPERSAND);
    if (!scanner.take(";")) scanner.fail(BARE_AMPERSAND, start);
    const predefined = PREDEFINED.get(name);
    if (predefined !== undefined) return predefined;

    const text = this.#texts.get(name);
    if (text === undefined) {
      this.#passOver(name, scanner, start);
      return undefined;
    }
    if ((this.#expanded += text.length) > this.#limit) {
      scanner.fail(`Entities expand to more than ${this.#limit} characters. Write the text out`, start);
    }
    if (++this.#nesting > MAX_NESTING) {
      scanner.fail(`An entity refers to itself, or more than ${MAX_NESTING} are nested. Write the text out`, start);
    }
    const result = read(scanner.enter(text, start));
    this.#nesting--;
    return result;
  }

  #passOver(name: string, scanner: Scanner, start: number): void {
    if (!this.isIncomplete && !this.#texts.has(name)) {
      scanner.fail(`The entity &${name}; is not declared. Declare it, or write the character itself`, start);
    }
    if (this.#reported.has(name)) return;
    this.#reported.add(name);
    this.#warn(`The entity &${name}; is outside of this file, so its text is left out`, scanner.inFile(start));
  }
}

function characterReference(scanner: Scanner): string | undefined {
  const start = scanner.at;
  const reference = scanner.match(/&#(?:\d+|x[\da-fA-F]+);/y);
  if (reference === undefined) return undefined;
  const code = Number(`0${reference.slice(2, -1)}`);
  if (code > 0x10ffff || findForbidden(String.fromCodePoint(code)) !== -1) {
    scanner.fail("This refers to a character that XML does not allow. Remove it", start);
  }
  return String.fromCodePoint(code);
}
