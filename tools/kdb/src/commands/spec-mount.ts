import type { Key } from "@elektra/core";
import { checkerOf, planMount, type PluginRequest } from "@elektra/kdb/internal";
import type { Command, Help } from "../command.js";
import { EXIT, Failure, UsageError } from "../exit.js";
import { storeMount } from "../mounting.js";
import { parseConfig } from "../option-values.js";
import { parsePlugins, words } from "../plugin-words.js";
import { asRefusal } from "../report.js";

const CONFIG = "config/needs/";

export const help: Help = {
  summary: "Mount the files that a specification names",
  details: [
    "Each key at or below spec:NAME with the metadata mountpoint mounts that file in dir:/, user:/ and system:/,",
    "with the plugins of infos/plugins and infos/needs, and the checks that its rules need in libelektra.",
    "It replaces a mountpoint of the same name.",
  ].join("\n"),
  examples: {
    "Name the file in the specification": "kdb meta-set spec:/sw/blog mountpoint blog.toml",
    "Mount it": "kdb spec-mount /sw/blog",
  },
};

export const command: Command = {
  usage: "NAME [PLUGIN [A=1,B=2]]...",
  options: ["user", "resolver", "plugins-config", "with-recommends", "quiet", "dry-run"],

  async run(session, [text = "", ...extra]) {
    const { database, options, profile } = session;
    const name = session.name(text);
    if (name.namespace !== "cascading") throw new UsageError(`${text} must be a cascading name, which starts with /`);
    const specs = [...(await session.read({ parents: [name.withNamespace("spec")] })).keys];
    const roots = specs.filter((key) => key.getMeta("mountpoint") !== undefined);
    if (roots.length === 0) {
      const remedy = `Name its file with kdb meta-set spec:${name.toString()} mountpoint FILE`;
      throw new Failure(EXIT.other, `No key at or below spec:${name.toString()} has a mountpoint. ${remedy}`);
    }

    for (const root of roots) {
      const own = specs.filter((key) => roots.findLast((other) => other.name.contains(key.name)) === root);
      const listed = (entry: string): PluginRequest[] =>
        own.flatMap((key) => parsePlugins(words(key.getMeta(entry) ?? "")));
      const checks = own.flatMap((key) => key.metaEntries().flatMap(([entry]) => checkerOf(entry) ?? []));
      const request = {
        path: root.getMeta("mountpoint") as string,
        mountpoint: root.name.withNamespace("cascading"),
        resolver: options.resolver ?? profile.trustedText("resolver") ?? "resolver",
        plugins: [
          ...new Map([...listed("infos/plugins"), ...parsePlugins(extra)].map((use) => [use.name, use])).values(),
        ],
        additions: [
          ...listed("infos/needs"),
          ...(options["with-recommends"] ? listed("infos/recommends") : []),
          ...checks.map((check) => ({ name: check })),
          ...parsePlugins(words(profile.trustedText("plugins") ?? "sync")),
        ],
        config: { ...configOf(own), ...parseConfig(options["plugins-config"]) },
        withRecommends: options["with-recommends"],
      };
      await storeMount(session, await planMount(request, database.environment).catch(asRefusal), true);
    }
  },
};

function configOf(specs: readonly Key[]): Record<string, string> {
  const entries = specs.flatMap((key) => key.metaEntries()).filter(([entry]) => entry.startsWith(CONFIG));
  return Object.fromEntries(entries.map(([entry, value]) => [entry.slice(CONFIG.length), value]));
}
