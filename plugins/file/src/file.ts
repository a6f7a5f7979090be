import { ElektraError, ErrorCode, type KeyChange } from "@elektra/core";
import { definePlugin, type Plugin, type PluginContext } from "@elektra/core/plugin";
import { binaryFile, textFile } from "./formats.js";
import { fileInfo, withoutInfo } from "./info.js";

function formatOf({ config }: PluginContext): Plugin {
  return config.lookup("/binary") ? binaryFile : textFile;
}

/** Information that comes along with a new value was copied from another file, and is no attempt to change it. */
function refuseChangedInfo({ name, before, after }: KeyChange): void {
  if (!before || !after || !withoutInfo(before).equals(withoutInfo(after))) return;
  if (after.metaEntries().every(([entry, value]) => before.getMeta(entry) === value)) return;
  const key = name.toString();
  const reason = `The info/ metadata of ${key} describes its file and cannot be set. Use chmod, chown or touch`;
  throw new ElektraError(ErrorCode.Semantic, reason, { module: "file", key });
}

/** A whole file as the value of one key. */
const file: Plugin = definePlugin<unknown, unknown>({
  ...textFile,
  metadata: ["info"],

  async get(keys, context) {
    await formatOf(context).get?.(keys, context);
    const { config, parent, source } = context;
    const key = keys.lookup(parent)?.dup();
    if (!key || source.location === undefined || !config.lookup("/info")) return;
    for (const [name, value] of fileInfo(source.location)) key.setMeta(name, value);
    keys.append(key);
  },

  set(keys, context) {
    context.changes.forEach(refuseChangedInfo);
    const key = keys.lookup(context.parent);
    if (key) keys.append(withoutInfo(key));
    return formatOf(context).set?.(keys, context);
  },
});

export default file;
