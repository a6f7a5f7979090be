import { arrayIndex } from "@elektra/core";
import { defineCheck, type Plugin } from "@elektra/core/plugin";

const PREFIX = "check/blacklist/";

/** Refuses the values that a key lists in `check/blacklist/#`. */
const blacklist: Plugin = defineCheck({
  name: "blacklist",
  description: "Forbids listed values",
  metadata: ["check/blacklist"],

  check(key, { reject, mismatch }) {
    const end = key.getMeta("check/blacklist") ?? "";
    const last =
      end === ""
        ? Infinity
        : (arrayIndex(end) ??
          reject(`has ${JSON.stringify(end)} as the last index of its blacklist. Use one such as #2 or #_10`));
    const { text } = key;
    for (const [entry, value] of key.metaEntries()) {
      if (value !== text || !entry.startsWith(PREFIX)) continue;
      // To name the entry would give a secret away.
      if ((arrayIndex(entry.slice(PREFIX.length)) ?? NaN) <= last) mismatch("that value is on its blacklist");
    }
  },
});

export default blacklist;
