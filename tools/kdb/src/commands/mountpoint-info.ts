import type { Key, KeySet } from "@elektra/core";
import { isSecret } from "@elektra/core/plugin";
import { assemblyOf, COMPATIBLE_VERSION } from "@elektra/kdb/internal";
import type { Command } from "../command.js";
import { Failure } from "../exit.js";

/** As libelektra's script has it. */
const NO_SUCH_MOUNTPOINT = 1;

export const command: Command = {
  usage: "[MOUNTPOINT]",
  summary: "Print the version and defaults, and a mountpoint's file, configuration and plugins",
  details: "It loads no plugin, so it also describes a mountpoint that fails. Exits with 1 if there is none.",
  options: [],

  async run(session, [text]) {
    const { output, database } = session;
    const version = `Version: ${COMPATIBLE_VERSION.KDB_VERSION}`;
    output.list([version, "Default resolver: resolver_fm_hpu_b", "Default storage: dump"]);
    if (text === undefined) return;
    const name = session.name(text);
    const entry = (await database.table()).entries.findLast((each) => each.name.equals(name));
    if (!entry) throw new Failure(NO_SUCH_MOUNTPOINT, `Mountpoint "${name.toString()}" doesn't exist`);

    const { plugins, config, definition } = assemblyOf(entry);
    const path = definition.lookup("system:/path");
    const positions = [...definition.below("system:/positions")].filter(({ value }) => value !== "");
    const others = definition.filter(({ name: { parts } }) => parts[0] !== "path" && parts[0] !== "positions");
    const lines = [
      `Mountpoint: ${name.toString()}`,
      `File: ${path ? shown(path) : "none"}`,
      `Table: ${entry.root.parent().toString()}`,
      ...section("definition:", settings(others)),
      ...section("config:", settings(config)),
      ...section(
        "plugins:",
        [...plugins].flatMap(([reference, plugin]) => [
          reference === plugin.name ? reference : `${reference} (${plugin.name})`,
          ...settings(plugin.config).map((line) => `\t${line}`),
        ]),
      ),
      ...section(
        "positions:",
        positions.map((key) => `${key.name.relativeTo("system:/positions")} = ${shown(key)}`),
      ),
    ];
    output.report(lines.join("\n"));
  },
};

function section(title: string, lines: readonly string[]): string[] {
  return lines.length === 0 ? [] : [title, ...lines.map((line) => `\t${line}`)];
}

function settings(keys: KeySet): string[] {
  return Array.from(keys, (key) => `${key.name.parts.join("/")} = ${shown(key)}`);
}

/** This is what people paste into bug reports, so passwords stay out, also that of an address. */
function shown(key: Key): string {
  if (isSecret(key) || /passw|secret|token/i.test(key.name.baseName)) return "(secret)";
  if (key.value instanceof Uint8Array) return "(binary)";
  return key.text.replace(/(?<=:\/\/[^/:@]*:)[^/]*(?=@)|(?<=(?:password|pwd)=)[^&;\s]*/gi, "(secret)");
}
