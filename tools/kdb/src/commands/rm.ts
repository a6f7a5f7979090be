import type { KeySet } from "@elektra/core";
import type { Command, Help } from "../command.js";
import { missingKey } from "../missing-key.js";
import { FILE_OPTIONS } from "../options.js";

export const help: Help = {
  summary: "Remove a key, or with -r all keys at and below it",
  details: "Exits with 11 if there is nothing to remove, unless --force is given, which also removes required keys.",
  examples: {
    "Remove your own value, so that the system's counts again": "kdb rm user:/sw/shop/port",
    "Remove a whole tree": "kdb rm -r user:/sw/shop",
  },
};

export const command: Command = {
  usage: "NAME",
  options: ["recursive", "force", "without-elektra", "dry-run", ...FILE_OPTIONS],

  async run(session, [text = ""]) {
    const { recursive, force } = session.options;
    const name = session.writableName(text);
    const remove = (keys: KeySet): number => {
      const found = recursive ? [...keys.below(name)] : [keys.lookup(name)];
      const names = found.flatMap((key) =>
        key && key.name.namespace !== "default" && !session.leavesOut(name, key.name) ? [key.name] : [],
      );
      for (const each of names) keys.remove(each);
      return names.length;
    };
    const removed = await session.remove(
      { parents: [name], exact: !recursive, unchecked: force },
      remove,
      "the keys below it imply it. Remove them too, with -r",
    );
    if (removed > 0 || force) return;
    if (recursive) throw await missingKey(session, name, "Did not find any key");
    throw await missingKey(session, name, "Did not find the key", { remedy: "which -r removes" });
  },
};
