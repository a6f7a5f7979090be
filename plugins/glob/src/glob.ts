import type { Key, KeyName, KeySet } from "@elektra/core";
import { definePlugin, inheritMetadata, type Plugin, type PluginContext, textGlob } from "@elektra/core/plugin";

interface Rule {
  readonly matches: (name: KeyName) => boolean;
  /** The key of the configuration, which has the metadata. */
  readonly key: Key;
}

type Direction = "get" | "set";

function matcher(pattern: string, flags: readonly string[]): (name: KeyName) => boolean {
  const pieces = (text: string): string[] => (flags.includes("pathname") ? text.split("/") : [text]);
  const tests = pieces(flags.includes("noescape") ? pattern.replaceAll("\\", "\\\\") : pattern).map((piece) => {
    const test = textGlob(piece);
    const hidesDots = flags.includes("period") && !/^\\?\./.test(piece);
    return (text: string) => test(text) && !(hidesDots && text.startsWith("."));
  });
  return (name) => {
    const texts = pieces(name.toString());
    return texts.length === tests.length && tests.every((test, at) => test(texts[at] as string));
  };
}

/** In the order of their names, with the plugin's own configuration first. */
function readRules({ config, parent }: PluginContext, direction: Direction): Rule[] {
  const mountpoint = parent
    .toString()
    .replace(/\/$/, "")
    .replace(/[*?[\\]/g, "\\$&");
  return Array.from(config.below("/glob")).flatMap((key) => {
    const path = key.name.parts.slice(1);
    const isRule = path.length === 2 ? path[0] === direction : path.length === 1 && !/^[gs]et$/.test(path[0] ?? "");
    if (!isRule) return [];
    const flags = (config.lookup(key.name.child("flags"))?.text ?? "pathname").split(",").map((flag) => flag.trim());
    return [{ key, matches: matcher(key.text.startsWith("/") ? mountpoint + key.text : key.text, flags) }];
  });
}

function apply(keys: KeySet, rules: readonly Rule[]): void {
  const ruleOf = ({ name }: Key): Rule | undefined => rules.find(({ matches }) => matches(name));
  for (const key of keys.filter((candidate) => ruleOf(candidate) !== undefined))
    inheritMetadata(key, (ruleOf(key) as Rule).key);
}

/** Lends each key the metadata of the first pattern that its name matches. */
const glob: Plugin = definePlugin<Record<Direction, Rule[]>>({
  name: "glob",
  description: "Lends metadata to the keys whose names match a pattern",
  provides: ["apply"],
  before: ["check", "filter"],
  placements: ["postgetstorage", "presetstorage"],
  open: (context) => ({ get: readRules(context, "get"), set: readRules(context, "set") }),
  get(keys, { state }) {
    apply(keys, state.get);
  },
  set(keys, { state }) {
    apply(keys, state.set);
  },
});

export default glob;
