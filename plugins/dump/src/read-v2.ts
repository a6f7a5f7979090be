import type { Key, KeyName } from "@elektra/core";
import { copiedMetadata, failAt, makeKey, type Pairs } from "./entry.js";
import type { Scanner } from "./scanner.js";

export interface Entries {
  /** In the order of the file. */
  readonly keys: Key[];
  /** Where the entry of each key starts, and then where the last one ends. */
  readonly starts: number[];
  /** For each key that copies metadata, the names of the keys that it copies from. */
  readonly copies: Map<Key, string[]>;
}

/** Reads from after the header up to `$end`, or to the end of the file. */
export function readVersion2(
  scanner: Scanner,
  nameOf: (stored: string) => KeyName,
  add: (key: Key, offset: number) => void,
): Entries {
  const keys: Key[] = [];
  const starts: number[] = [];
  const copies = new Map<Key, string[]>();
  const earlier = new Map<string, Key>();
  let indexed = 0;
  const find = (name: string): Key | undefined => {
    for (const key of keys.slice(indexed)) earlier.set(key.name.toString(), key);
    indexed = keys.length;
    return earlier.get(name);
  };

  let start = scanner.at;
  try {
    for (; ; start = scanner.at) {
      starts.push(start);
      const isBinary = !scanner.accept("$key string ");
      if (isBinary && !scanner.accept("$key binary ")) break;
      const nameSize = scanner.size(" ");
      const valueSize = scanner.size("\n");
      const name = nameOf(scanner.text(scanner.field(nameSize, "\n")));
      const offset = scanner.at;
      const value = scanner.field(valueSize, "\n");

      let meta: Pairs | undefined;
      let sources: string[] | undefined;
      for (let isCopy; !scanner.isAtKey && ((isCopy = scanner.accept("$copymeta ")) || scanner.accept("$meta "));) {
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

      const key = makeKey(name, isBinary ? value : scanner.text(value), isBinary, meta);
      add(key, offset);
      keys.push(key);
      if (sources) copies.set(key, sources);
    }
  } catch (error) {
    failAt(scanner, start, error);
  }
  const rest = scanner.raw.slice(scanner.at);
  if (!rest.startsWith("$end") && rest.trim() !== "")
    scanner.fail("Expected $key, $meta, $copymeta or $end", scanner.at);
  return { keys, starts, copies };
}
