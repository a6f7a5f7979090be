import { statSync } from "node:fs";
import { ElektraError, ErrorCode, Key } from "@elektra/core";
import { defineFilter, isSecret, type Plugin } from "@elektra/core/plugin";

const VERSION = "1";

/** The log holds pieces of files that only its owner may read, and tells an undo what to write. */
function assertPrivate(file: string | undefined): void {
  const stats = file === undefined ? undefined : statSync(file, { throwIfNoEntry: false });
  const user = process.geteuid?.();
  if (!stats || user === undefined || (stats.uid === user && (stats.mode & 0o077) === 0)) return;
  const reason =
    stats.uid === user
      ? "Other users have access to the log of the recording. Give it the mode 600"
      : "The log of the recording belongs to another user. Move it away";
  throw new ElektraError(ErrorCode.Resource, reason, { module: "recorder", file });
}

/** Stands between a recording and the file of its log. */
const recorder: Plugin = defineFilter({
  name: "recorder",
  description: "Keeps the log of a recording private, versioned and free of secrets",

  decode(keys, { parent, source }) {
    if (!source.content) return;
    assertPrivate(source.location);
    if (keys.size === 0 || keys.lookup(parent)?.value === VERSION) return;
    const reason = `This is not a log of version ${VERSION}. Use the Elektra that wrote it, or move it away`;
    throw new ElektraError(ErrorCode.Syntactic, reason, { module: "recorder", file: source.location });
  },

  encode(keys, { parent, source }) {
    assertPrivate(source.location);
    // Metadata goes too, because a spelling or a comment may repeat the value.
    for (const { name } of keys.filter(isSecret)) keys.append(new Key(name, null, { secret: "1" }));
    keys.append(new Key(parent, VERSION));
  },
});

export default recorder;
