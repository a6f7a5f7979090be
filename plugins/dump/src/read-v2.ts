import type { Key, KeyName } from "@elektra/core";
import { copiedMetadata, type Entry, failAt, makeKey, type Pairs } from "./entry.js";
import type { Scanner } from "./scanner.js";

export interface Entries {
  readonly entries: Entry[];
  /** For each entry that copies metadata, the names of the keys that it copies from. */
  readonly copies: Map<Entry, string[]>;
}

/** Reads from after the header up to `$end`, or to the end of the file. */
export function readVersion2(
  scanner: Scanner,
  nameOf: (stored: string) => KeyName,
  add: (key: Key, offset: number) => void,
): Entries {
  const entries: Entry[] = [];
  const copies = new Map<Entry, string[]>();
  const earlier = new Map<string, Key>();
  let indexed = 0;
  const find = (name: string): Key | undefined => {
    for (const { key } of entries.slice(indexed)) earlier.set(key.name.toString(), key);
    indexed = entries.length;
    return earlier.get(name);
  };

  let start = scanner.at;
  try {
    for (; ; start = scanner.at) {
      const isBinary = !scanner.accept("$key string ");
      if (isBinary && !scanner.accept("$key binary ")) break;
      const nameSize = scanner.size(" ");
      const valueSize = scanner.size("\n");
      const name = nameOf(scanner.text(scanner.field(nameSize, "\n")));
      const offset = scanner.at;
      const value = scanner.field(valueSize, "\n");

      let meta: Pairs | undefined;
      let sources: string[] | undefined;
      for (let isCopy; (isCopy = scanner.accept("$copymeta ")) || scanner.accept("$meta ");) {
        const command = scanner.at;
        const firstSize = scanner.size(" ");
        const secondSize = scanner.size("\n");
        const first = scanner.text(scanner.field(firstSize, "\n"));
        const second = scanner.text(scanner.field(secondSize, "\n"));
        meta ??= [];
        if (isCopy) {
          const source = nameOf(first).toString();
          meta.push(
            ...(copiedMetadata(find(source), second) ?? scanner.fail(`No earlier key is named ${source}`, command)),
          );
          (sources ??= []).push(source);
        } else meta.push([first, second]);
      }

      const entry = {
        key: makeKey(name, isBinary ? value : scanner.text(value), isBinary, meta),
        start,
        end: scanner.at,
      };
      add(entry.key, offset);
      entries.push(entry);
      if (sources) copies.set(entry, sources);
    }
  } catch (error) {
    failAt(scanner, start, error);
  }
  const rest = scanner.raw.slice(scanner.at);
  if (!rest.startsWith("$end") && rest.trim() !== "")
    scanner.fail("Expected $key, $meta, $copymeta or $end", scanner.at);
  return { entries, copies };
}
