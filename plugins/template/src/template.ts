import { ElektraError, ErrorCode, type KeySet } from "@elektra/core";
import { definePlugin, type PhaseContext, type Plugin } from "@elektra/core/plugin";

/** What `open` makes, once for each mountpoint. Gets and sets overlap, so it holds nothing about a single one. */
interface State {
  readonly max: number;
}

/** A cascading name finds the option whether it was given to this plugin or to the whole mountpoint. */
function maxOf(config: KeySet): number {
  const text = config.lookup("/max")?.text;
  if (text === undefined) return Infinity;
  if (/^\d+$/.test(text)) return Number(text);
  throw new ElektraError(ErrorCode.Installation, `max must be a whole number, not "${text}"`, { module: "template" });
}

/** A message says what is wrong, where, and what to do. */
function tooMany(keys: KeySet, { parent, state, source }: PhaseContext<State>): ElektraError {
  const reason = `${parent.toString()} has ${keys.size} keys, but max is ${state.max}. Remove some, or raise it`;
  return new ElektraError(ErrorCode.Semantic, reason, { module: "template", file: source.location });
}

/** A working plugin to copy. It limits the number of keys of a mountpoint. */
const template: Plugin = definePlugin<State>({
  name: "template",
  description: "A working plugin to copy, which limits the number of keys",
  // libelektra's names for it. A new plugin has none.
  aliases: ["template", "cpptemplate", "doc"],
  // After the format has read the keys, and before it writes them.
  placements: ["postgetstorage", "presetstorage"],

  // kdb mount opens the plugin too, and so refuses a wrong option.
  open: ({ config }) => ({ max: maxOf(config) }),

  // kdb plugin-info shows these, and kdb plugin-check tries them.
  genconf: () => ({ small: { max: "100" } }),

  // A get only warns, so that the keys can still be read and repaired.
  get(keys, context) {
    if (keys.size > context.state.max) context.warn(tooMany(keys, context));
  },

  // To throw rolls the whole set back. It is refused for what it makes worse, not for what was wrong before.
  set(keys, context) {
    const growth = context.changes.reduce((sum, { before, after }) => sum + Number(!before) - Number(!after), 0);
    if (growth > 0 && keys.size > context.state.max) throw tooMany(keys, context);
  },
});

export default template;
