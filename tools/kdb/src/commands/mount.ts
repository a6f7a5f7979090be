import { resolve } from "node:path";
import type { KeyName } from "@elektra/core";
import { planMount } from "@elektra/kdb/internal";
import { addressOf, refusePasswords, schemeOf } from "../addresses.js";
import type { Command, Help } from "../command.js";
import { isTerminal } from "../descriptors.js";
import { UsageError } from "../exit.js";
import { MOUNT_STRATEGIES, storeMount } from "../mounting.js";
import { parseConfig } from "../option-values.js";
import { parsePlugins, words } from "../plugin-words.js";
import { askFor } from "../questions.js";
import { asRefusal } from "../report.js";
import { planServerMount } from "../server-mounts.js";
import type { Session } from "../session.js";
import { isFile } from "../single-file.js";

export const help: Help = {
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
  examples: {
    "Make a file's keys appear below a name": "kdb mount ./shop.json user:/shop",
    "Mount one file of this name in each of dir:/, user:/ and system:/": "kdb mount blog.toml /sw/blog",
    "Name the format and its options": "kdb mount ./prices.txt user:/prices csvstorage header=colname",
    "List the mountpoints": "kdb mount",
  },
  choices: { "--strategy": MOUNT_STRATEGIES },
};

export const command: Command = {
  usage: "[PATH MOUNTPOINT [PLUGIN [A=1,B=2]]...]",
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
    if (isTerminal(2) && !options.quiet && !options["dry-run"]) await warnOfNamesake(session, path, request.mountpoint);
  },
};

/** Whoever names a file of this folder probably means it, but a plain name is found from the namespace. */
async function warnOfNamesake({ database, output }: Session, path: string, mountpoint: KeyName): Promise<void> {
  if (/^\.{0,2}\//.test(path) || !isFile(path)) return;
  const name = mountpoint.namespace === "cascading" ? mountpoint.withNamespace("user") : mountpoint;
  const location = await database.locate(name).catch(() => undefined);
  if (location === undefined || location === resolve(path)) return;
  output.complain(
    `${name.toString()} is stored in ${location}. For the file in this folder, mount ./${path} with --force`,
    "yellow",
  );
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
