import type { Key, KeyName } from "@elektra/core";
import { isSecret } from "@elektra/core/plugin";
import { assemblyOf, COMPATIBLE_VERSION } from "@elektra/kdb/internal";
import type { Command, Help } from "../command.js";
import { missingMountpoint } from "../missing-mountpoint.js";
import type { Session } from "../session.js";

/** As libelektra's script has it. */
const NO_SUCH_MOUNTPOINT = 1;

type Settings = Readonly<Record<string, string>>;

interface Description {
  readonly mountpoint: string;
  readonly path: string | null;
  readonly table: string;
  readonly definition: Settings;
  readonly config: Settings;
  readonly plugins: readonly { reference: string; name: string; config: Settings }[];
  readonly positions: Settings;
}

export const help: Help = {
  summary: "Print the version and defaults, and a mountpoint's file, configuration and plugins",
  details: "It loads no plugin, so it also describes a mountpoint that fails. Exits with 1 if there is none.",
  examples: {
    "Print the file and the plugins of a mountpoint": "kdb mountpoint-info /sw/mail",
  },
};

export const command: Command = {
  usage: "[MOUNTPOINT]",
  options: ["json"],

  async run(session, [text]) {
    const { options, output } = session;
    const defaults = {
      version: COMPATIBLE_VERSION.KDB_VERSION,
      defaultResolver: "resolver_fm_hpu_b",
      defaultStorage: "dump",
    };
    if (!options.json)
      output.list([
        `Version: ${defaults.version}`,
        `Default resolver: ${defaults.defaultResolver}`,
        `Default storage: ${defaults.defaultStorage}`,
      ]);
    const description = text === undefined ? undefined : await describe(session, session.name(text));
    if (options.json) output.json({ ...defaults, ...description });
    else if (description) output.report(linesOf(description).join("\n"));
  },
};

async function describe(session: Session, name: KeyName): Promise<Description> {
  const entry = (await session.database.table()).entries.findLast((each) => each.name.equals(name));
  if (!entry)
    throw await missingMountpoint(session, name, NO_SUCH_MOUNTPOINT, `Mountpoint "${name.toString()}" doesn't exist`);
  const { plugins, config, definition } = assemblyOf(entry);
  const path = definition.lookup("system:/path");
  const positions = [...definition.below("system:/positions")].filter(({ value }) => value !== "");
  return {
    mountpoint: name.toString(),
    path: path ? shown(path) : null,
    table: entry.root.namespace,
    definition: settings(definition.filter(({ name: { parts } }) => parts[0] !== "path" && parts[0] !== "positions")),
    config: settings(config),
    plugins: Array.from(plugins, ([reference, plugin]) => ({
      reference,
      name: plugin.name,
      config: settings(plugin.config),
    })),
    positions: settings(positions, 1),
  };
}

function linesOf({ mountpoint, path, table, definition, config, plugins, positions }: Description): string[] {
  const assignments = (values: Settings): string[] => Object.entries(values).map((pair) => pair.join(" = "));
  const indented = (lines: readonly string[]): string[] => lines.map((line) => `\t${line}`);
  const section = (title: string, lines: readonly string[]): string[] =>
    lines.length === 0 ? [] : [title, ...indented(lines)];
  const uses = plugins.flatMap((plugin) => [
    plugin.reference === plugin.name ? plugin.name : `${plugin.reference} (${plugin.name})`,
    ...indented(assignments(plugin.config)),
  ]);
  return [
    `Mountpoint: ${mountpoint}`,
    `File: ${path ?? "none"}`,
    `Table: ${table}:/elektra/mountpoints`,
    ...section("definition:", assignments(definition)),
    ...section("config:", assignments(config)),
    ...section("plugins:", uses),
    ...section("positions:", assignments(positions)),
  ];
}

function settings(keys: Iterable<Key>, skippedParts = 0): Settings {
  return Object.fromEntries(Array.from(keys, (key) => [key.name.parts.slice(skippedParts).join("/"), shown(key)]));
}

/** This is what people paste into bug reports, so passwords stay out, also that of an address. */
function shown(key: Key): string {
  if (isSecret(key) || /passw|secret|token/i.test(key.name.baseName)) return "(secret)";
  if (key.value instanceof Uint8Array) return "(binary)";
  return key.text.replace(/(?<=:\/\/[^/:@]*:)[^/]*(?=@)|(?<=(?:password|pwd)=)[^&;\s]*/gi, "(secret)");
}
