import type { Key } from "@elektra/core";
import { textToBytes } from "@elektra/core/format";
import { defineFormat, type Plugin } from "@elektra/core/plugin";
import { literal } from "./literal.js";

function keyNew(key: Key, refuse: (key: Key, reason: string) => never): string {
  const string = (text: string): string => {
    if (text.includes("\0")) refuse(key, "has NUL in its text or metadata, where a C string would end. Store bytes");
    if (/[\ud800-\udc7f\udd00-\udfff]/u.test(text)) refuse(key, "holds half a character, which UTF-8 lacks");
    return literal(textToBytes(text));
  };
  const { value } = key;
  const parts = [string(key.name.toString())];
  if (typeof value === "string") {
    if (value !== "") parts.push("KEY_VALUE", string(value));
  } else {
    parts.push("KEY_BINARY");
    // The arguments of keyNew are variadic, so the size needs its type.
    if (value?.length) parts.push("KEY_SIZE", `(size_t) ${value.length}`, "KEY_VALUE", literal(value));
  }
  for (const [name, text] of key.metaEntries()) parts.push("KEY_META", string(name), string(text));
  return `keyNew (${parts.join(", ")}, KEY_END)`;
}

/** Exports keys as a C expression that makes them with libelektra. */
const c: Plugin = defineFormat({
  name: "c",
  description: "Exports keys as C source",
  includes: ["ccode"],
  write: (keys, { refuse }) =>
    `ksNew (${keys.size},\n${Array.from(keys, (key) => `\t${keyNew(key, refuse)},\n`).join("")}\tKS_END);\n`,
});

export default c;
