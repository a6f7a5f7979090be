import { arrayIndex, ElektraError, ErrorCode, KeyName } from "@elektra/core";
import { defineFilter, type Plugin } from "@elektra/core/plugin";
import { applicationsOf, standInsOf } from "./derive.js";

/** The keys that the file does not have, by name: which key each is a copy of, and the level of its application. */
type Memo = ReadonlyMap<string, { readonly name: KeyName; readonly source: KeyName; readonly depth: number }>;

/** The outermost array below the profile that the name is part of, or else the name. An array is stored as a whole. */
function unitOf(name: KeyName, depth: number): KeyName {
  const element = name.parts.findIndex((part, at) => at > depth && arrayIndex(part) !== undefined);
  return element === -1 ? name : KeyName.of(name.namespace, name.parts.slice(0, element));
}

/** Fills the `current` profile of an application from the one that its key `profile` names, and from `%`. */
const profile: Plugin = defineFilter<undefined, Memo>({
  name: "profile",
  description: "Fills an application's current profile from the chosen one",
  // It works on the names and values that users see.
  before: ["hexnumber", "rename", "hidden", "crypto", "null", "binary", "code", "iconv"],

  decode(keys, context) {
    const { parent, definition } = context;
    // As a global plugin it sees every namespace, and its copies are defaults, which are never stored.
    const isGlobal = definition.size === 0;
    const roots = [...applicationsOf(keys), ...(isGlobal ? [] : [parent.withNamespace("cascading")])];
    const memo = new Map<string, { name: KeyName; source: KeyName; depth: number }>();
    for (const root of roots) {
      for (const { name: path, source } of standInsOf(keys, root)) {
        const name = path.withNamespace(isGlobal ? "default" : parent.namespace);
        if (!isGlobal && !parent.contains(name)) continue;
        keys.append(source.withName(name));
        if (!isGlobal) memo.set(name.toString(), { name, source: source.name, depth: root.parts.length });
      }
    }
    context.memo = memo;
  },

  encode(keys, context) {
    const { changes, source: file, warn } = context;
    const memo = new Map(context.memo);
    const depths = new Set(Array.from(memo.values(), ({ depth }) => depth));
    const changed = new Set(
      changes.flatMap(({ name }) => Array.from(depths, (depth) => unitOf(name, depth).toString())),
    );
    for (const [id, { name, source, depth }] of memo) {
      const unit = unitOf(name, depth);
      if (!changed.has(unit.toString())) keys.remove(name);
      else {
        memo.delete(id);
        if (keys.lookup(name) || !keys.lookup(source)) continue;
        const reason = `${id} is a copy of ${source.toString()}, so it will be back. Remove that key instead`;
        warn(new ElektraError(ErrorCode.Semantic, reason, { module: "profile", key: id, file: file.location }));
      }
    }
    context.memo = memo;
  },
});

export default profile;
