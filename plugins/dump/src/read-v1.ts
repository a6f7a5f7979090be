import { type Key, KeyName } from "@elektra/core";
import { copiedMetadata, failAt, makeKey, type Pairs } from "./entry.js";
import type { Scanner } from "./scanner.js";
import { decode } from "./text.js";

const withoutTerminator = (raw: string): string => raw.replace(/\0$/, "");

/** Version 1 has whole names, in the spelling from before namespaces ended in a colon. */
function oldName(raw: string): KeyName {
  return KeyName.parse(
    decode(withoutTerminator(raw)).replace(/^(spec|proc|dir|user|system)(?::[^/]*)?(?:\/|$)/, "$1:/"),
  );
}

function readPair(scanner: Scanner): [string, string] {
  const firstSize = scanner.size(" ");
  const secondSize = scanner.size("\n");
  return [scanner.field(firstSize, ""), scanner.field(secondSize, "\n")];
}

/** Reads from after the header to `ksEnd`, or to the end of the file. */
export function readVersion1(scanner: Scanner, add: (key: Key, offset: number) => void): void {
  const earlier = new Map<string, Key>();
  if (scanner.accept("ksNew ")) scanner.size("\n");
  for (let start = scanner.at; scanner.accept("keyNew "); start = scanner.at) {
    try {
      const [name, value] = readPair(scanner);
      const meta: Pairs = [];
      while (!scanner.accept("keyEnd\n")) meta.push(...readMetadata(scanner, earlier));
      const isBinary = meta.some(([entry]) => entry === "binary");
      const key = makeKey(oldName(name), isBinary ? value : decode(withoutTerminator(value)), isBinary, meta);
      earlier.set(key.name.toString(), key);
      add(key, start);
    } catch (error) {
      failAt(scanner, start, error);
    }
  }
  if (!scanner.isDone && !scanner.accept("ksEnd")) scanner.fail("Expected keyNew or ksEnd", scanner.at);
}

function readMetadata(scanner: Scanner, earlier: ReadonlyMap<string, Key>): Pairs {
  const start = scanner.at;
  const isCopy = scanner.accept("keyCopyMeta ");
  if (!isCopy && !scanner.accept("keyMeta ")) scanner.fail("Expected keyMeta, keyCopyMeta or keyEnd", start);
  const [first, second] = readPair(scanner);
  const text = decode(withoutTerminator(second));
  if (!isCopy) return [[decode(withoutTerminator(first)), text]];
  const source = oldName(first).toString();
  return copiedMetadata(earlier.get(source), text) ?? scanner.fail(`No earlier key is named ${source}`, start);
}
