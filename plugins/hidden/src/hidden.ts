import { type ElektraError, ErrorCode, type Key, type KeyName, KeySet } from "@elektra/core";
import { defineFilter, keyError, type Plugin } from "@elektra/core/plugin";

function isHidden({ name }: Key, parent: KeyName): boolean {
  return name.parts.slice(parent.parts.length).some((part) => part.startsWith("."));
}

/** Leaves out the keys at and below a part that starts with a dot. Its memo is those keys. */
const hidden: Plugin = defineFilter<undefined, KeySet>({
  name: "hidden",
  description: "Hides the keys whose names start with a dot",

  decode(keys, context) {
    context.memo = keys.filter((key) => isHidden(key, context.parent));
    for (const { name } of context.memo) keys.remove(name);
  },

  encode(keys, { parent, source, warn, changes, memo = new KeySet() }) {
    const problem = (name: KeyName, reason: string): ElektraError =>
      keyError(ErrorCode.Semantic, memo.lookup(name) ?? name, reason, { module: "hidden", file: source.location });
    for (const { name } of keys.filter((key) => memo.lookup(key.name) !== undefined))
      throw problem(name, "would replace a hidden key. To change that, mount the file without hidden");
    for (const { name, before, after } of changes)
      if (after && !before && isHidden(after, parent)) warn(problem(name, "is stored, but hidden from now on"));
    // Copies, because the next filter changes them in place.
    keys.append(Array.from(memo, (key) => key.dup()));
  },
});

export default hidden;
