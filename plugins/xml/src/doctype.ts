import type { Entities } from "./entities.js";
import type { Scanner } from "./scanner.js";

/** Passes a DOCTYPE, if one is next, and learns the entities that it declares. It opens nothing that it names. */
export function skipDoctype(scanner: Scanner, entities: Entities): boolean {
  const start = scanner.at;
  if (!scanner.take("<!DOCTYPE")) return false;
  if (skipWords(scanner) > 0) entities.isIncomplete = true;
  if (scanner.take("[")) {
    for (scanner.skipSpace(); !scanner.take("]"); scanner.skipSpace()) declaration(scanner, entities);
    scanner.skipSpace();
  }
  if (!scanner.take(">")) scanner.fail("This DOCTYPE never ends. Close it with >", start);
  return true;
}

function declaration(scanner: Scanner, entities: Entities): void {
  if (scanner.skipNote()) return;
  if (scanner.match(/%[^\s;<>]+;/y) !== undefined) {
    entities.isIncomplete = true;
    return;
  }
  if (scanner.match(/<!ENTITY\s+(?=[^\s%])/y) !== undefined) {
    const name = scanner.name("Expected the name of the entity");
    scanner.skipSpace();
    const start = scanner.at;
    const text = scanner.quoted();
    entities.declare(name, text === undefined ? undefined : scanner.enter(text, start));
  } else if (!scanner.take("<!")) scanner.fail("Expected a declaration, or ]> to end the DOCTYPE");
  skipWords(scanner);
  if (!scanner.take(">")) scanner.fail("Expected > to end the declaration");
}

/** Stops at a bracket outside of quotes. Returns the number of quoted strings. */
function skipWords(scanner: Scanner): number {
  for (let count = 0; ; count++) {
    scanner.match(/[^"'<>[\]]*/y);
    if (scanner.quoted() === undefined) return count;
  }
}
