import { type Key, KeyName, type KeySet } from "@elektra/core";
import type { Command, Help } from "../command.js";
import { keyAsJson, printable } from "../key-display.js";
import { missingKey } from "../missing-key.js";
import { FILE_OPTIONS } from "../options.js";

export const help: Help = {
  summary: "Print the value of a key",
  details:
    "A name that starts with / is looked up in every namespace. --json also tells the file and line of the value.\nExits with 11 if there is no such key.",
  examples: {
    "Print the value that an application sees": "kdb get /sw/shop/port",
    "Print the one in a certain namespace": "kdb get system:/sw/shop/port",
    "Read from a file that is not mounted": "kdb get --file shop.json /port",
  },
};

export const command: Command = {
  usage: "NAME",
  options: ["all", "no-newline", "json", ...FILE_OPTIONS],

  async run(session, [text = ""]) {
    const { options, output } = session;
    const name = session.name(text);
    const { keys, all } = await session.read(
      options.all ? { parents: [name, KeyName.of("cascading")] } : { parents: [name], exact: true },
    );
    const key = keys.lookup(name);
    if (options.verbose) {
      const trace = session.isCascading(name) ? traceCascade(keys, name, key) : [searched(keys, name)];
      for (const line of [`got ${countWithDefaults(all)} keys`, ...trace, ...(key ? describe(key) : [])])
        output.explain(line);
    }
    if (!key)
      throw await missingKey(session, name, `Did not find key '${name.toString()}'`, { remedy: "which kdb ls lists" });
    output.value(printable(key), options.json && keyAsJson(key));
  },
};

function countWithDefaults(all: KeySet): number {
  const defaults = [...all.below("spec:/")].filter((spec) => spec.getMeta("default") !== undefined);
  return all.size + defaults.filter(({ name }) => !all.lookup(name.withNamespace("default"))).length;
}

function searched(keys: KeySet, name: KeyName): string {
  return `searching ${name.toString()}, found: ${keys.lookup(name)?.name.toString() ?? "<nothing>"}`;
}

/** In libelektra's words, which has none for the steps that a specification directs. */
function traceCascade(keys: KeySet, name: KeyName, result: Key | undefined): string[] {
  const spec = name.withNamespace("spec");
  const lines = [`${searched(keys, spec)}, options: KDB_O_CALLBACK`];
  if (keys.lookup(spec)) {
    return result?.name.namespace === "default"
      ? [...lines, "The key was not found in any other namespace, taking the default"]
      : lines;
  }
  for (const namespace of ["proc", "dir", "user", "system", "default"] as const) {
    lines.push(`    ${searched(keys, name.withNamespace(namespace))}`);
    if (result?.name.namespace === namespace) break;
  }
  return lines;
}

/** The size of a string counts C's terminator. */
function describe({ name, value }: Key): string[] {
  const size = typeof value === "string" ? Buffer.byteLength(value) + 1 : (value?.length ?? 0);
  return [
    `The resulting keyname is ${name.toString()}`,
    `The resulting value size is ${size}`,
    ...(value === null ? ["The key is null."] : []),
  ];
}
