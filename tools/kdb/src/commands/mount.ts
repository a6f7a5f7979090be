import { planMount, type PluginRequest } from "@elektra/kdb/internal";
import { addressOf, refusePasswords, schemeOf } from "../addresses.js";
import type { Command } from "../command.js";
import { UsageError } from "../exit.js";
import { askFor, storeMount } from "../mounting.js";
import { parseConfig } from "../options.js";
import { asRefusal } from "../report.js";
import { planServerMount } from "../server-mounts.js";
import type { Session } from "../session.js";

export const command: Command = {
  usage: "[PATH MOUNTPOINT [PLUGIN [A=1,B=2]]...]",
  summary: "Mount a file or a server, or list the mountpoints",
  details: [
    "A PATH that starts with ./ or ../ is exactly that file. Any other is found from the mountpoint's namespace;",
    "kdb file tells where. Without a format among the plugins, the file's name decides, or else it is dump.",
    "A PATH may also be an address, for which -c adds settings. It never holds a password.",
    "  postgres://[USER@]HOST[:PORT]/DATABASE",
    "  etcd://[USER@]HOST[:PORT][,HOST[:PORT]]/PREFIX, or etcds:// for TLS",
    "  http://... or https://..., which is read-only. A format may follow the mountpoint",
    "--force replaces an existing mountpoint, and --strategy unchanged accepts one that is the same.",
  ].join("\n"),
  options: [
    "user",
    "force",
    "strategy",
    "resolver",
    "plugins-config",
    "with-recommends",
    "interactive",
    "quiet",
    "dry-run",
    "first",
    "second",
    "null",
    "json",
  ],

  async run(session, operands) {
    const { options, profile } = session;
    if (operands.length === 0 && !options.interactive) return list(session);
    const [path = "", mountpoint, ...rest] = await askFor(session, operands, ["Path", "Mountpoint", "Plugins"]);
    refusePasswords([path, mountpoint ?? "", ...rest, options["plugins-config"] ?? ""]);
    if (mountpoint === undefined) throw new UsageError("It takes a path and a mountpoint, or nothing");
    const request = {
      path,
      mountpoint: session.name(mountpoint),
      resolver: options.resolver ?? profile.trustedText("resolver") ?? "resolver",
      plugins: parsePlugins(operands.length > 2 ? rest : words(rest.join(" "))),
      additions: parsePlugins(words(profile.trustedText("plugins") ?? "sync")),
      config: parseConfig(options["plugins-config"]),
      withRecommends: options["with-recommends"],
    };
    const plan = schemeOf(path) !== undefined && options.resolver === undefined ? planServerMount : planMount;
    await storeMount(session, await plan(request, session.database.environment).catch(asRefusal));
  },
};

function words(text: string): string[] {
  return text.split(/\s+/).filter((word) => word !== "");
}

/** A word with = in it configures the plugin before it. */
function parsePlugins(operands: readonly string[]): PluginRequest[] {
  const plugins: { name: string; config: Record<string, string> }[] = [];
  for (const word of operands) {
    const last = plugins.at(-1);
    if (!word.includes("=")) plugins.push({ name: word, config: {} });
    else if (last) last.config = { ...last.config, ...parseConfig(word) };
    else throw new UsageError(`The configuration ${word} must follow a plugin, or --plugins-config`);
  }
  return plugins;
}

async function list({ database, options, output }: Session): Promise<void> {
  const mounts = (await database.table()).entries.map((entry) => ({
    path: addressOf(entry),
    mountpoint: entry.name.toString(),
    table: entry.root.namespace,
  }));
  const columns = ({ path, mountpoint }: (typeof mounts)[number]): string[] => [
    ...(options.first ? [] : [path]),
    ...(options.second ? [] : [mountpoint]),
  ];
  output.list(
    mounts.map((mount) => columns(mount).join(" on ")),
    mounts,
  );
}
