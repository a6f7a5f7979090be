import { type Key, KeyName } from "@elektra/core";
import { unmark } from "@elektra/core/format";
import { defineFormat, type Plugin, type ReadContext } from "@elektra/core/plugin";
import { readVersion1 } from "./read-v1.js";
import { type Entries, readVersion2 } from "./read-v2.js";
import { Scanner } from "./scanner.js";
import { toBytes, toRaw } from "./text.js";
import { Output, serializeKey, splice } from "./write.js";

const HEADER = "kdbOpen 2\n";

/** A file of version 2. */
interface Document extends Entries {
  /** With line feeds alone. */
  readonly bytes: Uint8Array;
  /** An editor or git has turned every line feed into CRLF, without regard to the sizes. */
  readonly isConverted: boolean;
}

function read(bytes: Uint8Array, { parent, config, add, fail }: ReadContext): Document | undefined {
  const saved = toRaw(bytes);
  const start = saved.startsWith("\xef\xbb\xbf") ? 3 : 0;
  if (!/\S/.test(saved.slice(start))) return undefined;
  const isConverted = saved.startsWith("\r\n", start + HEADER.length - 1);
  const raw = isConverted ? saved.replaceAll("\r\n", "\n") : saved;
  const content = isConverted ? toBytes(raw) : bytes;
  const scanner = new Scanner(raw, content, start, fail);
  if (scanner.accept("kdbOpen 1\n")) {
    readVersion1(scanner, add);
    return undefined;
  }
  if (!scanner.accept(HEADER)) {
    const version = /^kdbOpen (\d+)\n/.exec(raw.slice(start, start + 20))?.[1];
    fail(
      version
        ? `This is version ${version} of the dump format; only 1 and 2 are known`
        : `A dump starts with "kdbOpen 2", in UTF-8. Is this another format?`,
      0,
    );
  }
  const nameOf = config.lookup("/fullname")
    ? (name: string) => KeyName.parse(name)
    : (name: string) => parent.join(name);
  return { ...readVersion2(scanner, nameOf, add), bytes: content, isConverted };
}

/** libelektra's default format, which holds every name, value and piece of metadata. */
const dump: Plugin = defineFormat<Document | undefined>({
  name: "dump",
  description: "Elektra's default format, which holds every key",
  config: { "fcrypt/textmode": "0" },
  binary: true,
  read,

  write(keys, { parent, config, document, changes, expected }) {
    const isFull = config.lookup("/fullname") !== undefined;
    const serialize = (key: Key): string => {
      if (typeof key.value !== "string") expected.append(unmark(key.dup()));
      return serializeKey(key, isFull ? key.name.toString() : key.name.relativeTo(parent));
    };
    if (document) {
      const bytes = splice(document.bytes, document, changes, serialize);
      return document.isConverted ? toBytes(toRaw(bytes).replaceAll("\n", "\r\n")) : bytes;
    }
    const output = new Output();
    output.add(HEADER);
    for (const key of keys) output.add(serialize(key));
    output.add("$end\n");
    return output.finish();
  },
});

export default dump;
