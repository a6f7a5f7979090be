import type { Key, KeyName, KeySet } from "@elektra/core";
import { isSecret } from "@elektra/core/plugin";
import { readRules, rulesFor } from "@elektra/plugin-spec/internal";
import type { Command, Help } from "../command.js";
import { keyAsJson, quoted, SECRET, shownMetadata } from "../key-display.js";
import { missingKey } from "../missing-key.js";
import { FILE_OPTIONS } from "../options.js";

export const help: Help = {
  summary: "Tell where a value comes from, what it shadows, and which specification applies",
  details: "Secret values are not shown. Exits with 11 if there is no such key.",
  examples: {
    "Find out why the port is what it is": "kdb explain /sw/shop/port",
  },
};

export const command: Command = {
  usage: "NAME",
  options: ["json", ...FILE_OPTIONS],

  async run(session, [text = ""]) {
    const { options, output } = session;
    const name = session.name(text);
    const cascading = name.withNamespace("cascading");
    const { keys, all } = await session.read({ parents: [cascading], exact: true });
    const specs = rulesFor(readRules(all), name);
    const key = keys.lookup(name);
    const winner = keys.lookup(cascading);
    const rivals = layersOf(keys, name, specs).filter((other) => !key?.name.equals(other.name));
    const shadowedBy = key && winner && !winner.name.equals(key.name) && name.namespace !== "spec" ? winner : undefined;
    const shadowed = key ? rivals.filter((other) => !shadowedBy || other.name.compare(key.name) > 0) : [];

    if (options.json) {
      output.json({
        ...(key ? masked(key) : { name }),
        shadowedBy: shadowedBy && masked(shadowedBy),
        shadowed: shadowed.map(masked),
        specification: specs.map(masked),
      });
    } else {
      if (key) output.report(`${name.toString()} = ${quoted(key)}\n  from ${key.name.toString()}${placeOf(key)}`);
      if (shadowedBy) output.report(`  shadowed by ${describe(shadowedBy)}`);
      for (const other of shadowed) output.report(`  shadows ${describe(other)}`);
      for (const spec of specs.toReversed()) {
        output.report(`  specified by ${spec.name.toString()}${placeOf(spec)}`);
        for (const [entry, value] of shownMetadata(spec)) output.report(`    ${entry} = ${JSON.stringify(value)}`);
      }
    }
    if (!key)
      throw await missingKey(session, name, `Did not find key '${name.toString()}'`, { remedy: "which kdb ls lists" });
  },
};

/** The key of that name in each namespace, and its default. */
function layersOf(keys: KeySet, name: KeyName, specs: readonly Key[]): Key[] {
  const stored = (["proc", "dir", "user", "system"] as const).flatMap(
    (each) => keys.lookup(name.withNamespace(each)) ?? [],
  );
  const spec = specs.findLast((candidate) => candidate.getMeta("default") !== undefined);
  if (!spec) return stored;
  const fallback = spec.withName(name.withNamespace("default"));
  fallback.value = spec.getMeta("default") as string;
  if (specs.some(isSecret)) fallback.setMeta("secret", "1");
  return [...stored, fallback];
}

function placeOf({ origin }: Key): string {
  return origin
    ? ` at ${[origin.file, origin.line, origin.column].filter((part) => part !== undefined).join(":")}`
    : "";
}

function describe(key: Key): string {
  return `${key.name.toString()} = ${quoted(key)}${placeOf(key)}`;
}

function masked(key: Key): object {
  const meta = Object.fromEntries(shownMetadata(key));
  return { ...keyAsJson(key), meta, ...(isSecret(key) && { value: SECRET, encoding: undefined }) };
}
