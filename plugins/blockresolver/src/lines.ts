import { ElektraError, KeySet } from "@elektra/core";
import { type PhaseContext, withOrigin } from "@elektra/core/plugin";

function movedDown(error: unknown, lines: number): unknown {
  if (!(error instanceof ElektraError) || error.line === undefined) return error;
  const { code, module, key, file, line, column, cause, message } = error;
  const [reason = "", rest = ""] = message.split(`\n  at ${String(file)}:`);
  const note = rest.split("\n  ").slice(1).join("\n  ") || undefined;
  return new ElektraError(code, reason, { module, key, file, line: line + lines, column, note, cause });
}

/**
 * Runs the format ahead of its turn, so that origins and syntax errors can be given their lines in the whole file before
 * any other plugin sees them. That cannot be done if a plugin must have the bytes before the format does.
 */
export async function readWithFileLines(keys: KeySet, context: PhaseContext, linesBefore: number): Promise<void> {
  const { definition, source, run } = context;
  const format = definition.lookup("system:/positions/get/storage")?.text;
  if (!format || source.cached || definition.below("system:/positions/get/prestorage").size > 0) return;
  const read = new KeySet();
  await run(format, read).catch((error: unknown) => {
    throw movedDown(error, linesBefore);
  });
  for (const key of read) {
    const { origin } = key;
    keys.append(origin?.line === undefined ? key : withOrigin(key, { ...origin, line: origin.line + linesBefore }));
  }
  source.cached = true;
}
