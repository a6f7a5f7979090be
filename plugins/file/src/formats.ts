import { Key, type KeySet } from "@elektra/core";
import { defineFormat, type Plugin, type WriteContext } from "@elektra/core/plugin";

const contract = { name: "file", description: "A whole file as the value of one key", metadata: [] };

export const textFile: Plugin = defineFormat({
  ...contract,
  read(text, { parent, add }) {
    add(new Key(parent, text), 0);
  },
  write(keys, context) {
    const key = onlyKey(keys, context);
    if (key.value instanceof Uint8Array) context.refuse(key, "holds bytes. Mount the file with the option binary=");
    if (key.text.includes("\r\n")) {
      context.refuse(key, "holds CRLF. Use \\n, as the file keeps its own line ends, or mount it with binary=");
    }
    context.expected.append(new Key(key.name, key.text));
    return key.text;
  },
});

export const binaryFile: Plugin = defineFormat({
  ...contract,
  binary: true,
  read(bytes, { parent, add }) {
    add(new Key(parent, new Uint8Array(bytes)), 0);
  },
  write(keys, context) {
    const key = onlyKey(keys, context);
    if (typeof key.value === "string" && /[\ud800-\udfff]/u.test(key.value)) {
      context.refuse(key, "holds half of a surrogate pair, which UTF-8 lacks");
    }
    const bytes = key.value instanceof Uint8Array ? key.value : new TextEncoder().encode(key.text);
    context.expected.append(new Key(key.name, bytes));
    return bytes;
  },
});

/** Without its key, the file is empty. */
function onlyKey(keys: KeySet, { parent, refuse }: WriteContext<unknown, unknown>): Key {
  for (const key of keys) {
    if (!key.name.equals(parent)) refuse(key, `cannot be stored: the whole file is the value of ${parent.toString()}`);
  }
  return keys.lookup(parent) ?? new Key(parent);
}
