import { closeSync, openSync, readSync } from "node:fs";
import { MAX_FILE_BYTES } from "@elektra/core/format";
import { decodeKeys } from "@elektra/kdb/internal";
import type { Command } from "../command.js";
import { UsageError } from "../exit.js";
import { FILE_OPTIONS } from "../options.js";
import { pause } from "../output.js";
import { isLeftOut, planStream } from "../streams.js";

/** What is stored is both the base and our side of the merge, so all strategies but `import` come to the same. */
const STRATEGIES = ["preserve", "ours", "theirs", "cut", "import"];

export const command: Command = {
  usage: "NAME [FORMAT [INPUT]]",
  summary: "Replace the keys at and below a name with those on standard input",
  details:
    "With --strategy import, keys that the input does not mention are kept. FORMAT is dump unless the profile names\nanother. A NAME that starts with / takes the dump that export makes of it.",
  options: ["strategy", "without-elektra", "plugins-config", "dry-run", ...FILE_OPTIONS],

  async run(session, [text = "", format, file = "-"]) {
    const { strategy = "preserve" } = session.options;
    if (!STRATEGIES.includes(strategy))
      throw new UsageError(`The strategies are ${STRATEGIES.join(", ")}, not ${strategy}`);
    const { plan, hasFullNames } = await planStream(session, session.writableName(text), format);
    const parent = hasFullNames ? plan.name : session.storedName(text);
    const decoded = await decodeKeys(
      plan,
      readInput(file),
      file === "-" ? "(standard input)" : file,
      session.database.environment,
    );
    const imported = [...decoded].filter(({ name }) => !isLeftOut(session, parent, name));
    await session.update({ parents: [parent] }, (keys) => {
      for (const { name } of strategy === "import" ? [] : keys.below(parent))
        if (!isLeftOut(session, parent, name)) keys.remove(name);
      keys.append(imported);
    });
    for (const { name } of imported) session.output.explain(name.toString());
  },
};

/** Stops just past the limit, which the format then reports. */
function readInput(file: string): Uint8Array {
  const fd = file === "-" ? 0 : openSync(file, "r");
  const buffer = Buffer.allocUnsafe(1 << 16);
  const chunks: Buffer[] = [];
  for (let size = 0, count = -1; count !== 0 && size <= MAX_FILE_BYTES;) {
    try {
      count = readSync(fd, buffer);
      chunks.push(Buffer.from(buffer.subarray(0, count)));
      size += count;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      pause();
    }
  }
  if (fd !== 0) closeSync(fd);
  return Buffer.concat(chunks);
}
