import { ElektraError, ErrorCode, KeyName, KeySet } from "@elektra/core";
import { definePlugin, type PhaseContext, type Plugin, type PluginContext, type Source } from "@elektra/core/plugin";

interface Rule {
  readonly plugin: string;
  readonly metadata: string;
  /** In `dir:/`. */
  readonly config: KeySet;
}

/** The operations in which it is running a plugin. */
const busy = new WeakSet<Source>();

function readRule({ config }: PluginContext): Rule | undefined {
  const plugin = config.lookup("/when")?.text;
  if (plugin === undefined) return undefined;
  const own = Array.from(config.below("/config"), ({ name }) => {
    const path = name.relativeTo("/config");
    return config.lookup(name.withNamespace("cascading"))?.withName(KeyName.of("dir").join(path)) ?? [];
  });
  return { plugin, metadata: config.lookup("/metadata")?.text || "when", config: new KeySet(own.flat()) };
}

async function runOnMarked(keys: KeySet, { state: rule, source, run }: PhaseContext<Rule | undefined>): Promise<void> {
  if (!rule) return;
  if (busy.has(source)) {
    const reason = `iterate runs ${rule.plugin}, which leads back to iterate. Name another plugin in its option when`;
    throw new ElektraError(ErrorCode.Installation, reason, { module: "iterate" });
  }
  const marked = new KeySet([...keys.filter((key) => key.getMeta(rule.metadata) !== undefined)]);
  const given = Array.from(marked, ({ name }) => name);
  busy.add(source);
  await run(rule.plugin, marked, { id: "iterate", config: rule.config }).finally(() => busy.delete(source));
  for (const name of given) if (!marked.lookup(name)) keys.remove(name);
  keys.append(marked);
}

/** Runs a check or filter on the keys that have some metadata, and on no others. */
const iterate: Plugin = definePlugin<Rule | undefined>({
  name: "iterate",
  description: "Runs another plugin on the keys that have some metadata",
  placements: ["postgetstorage", "presetstorage"],
  metadata: ["when"],
  open: readRule,
  get: runOnMarked,
  set: runOnMarked,
});

export default iterate;
