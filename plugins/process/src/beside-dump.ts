import type { KeySet } from "@elektra/core";
import type { PhaseContext } from "@elektra/core/plugin";
import type { Connection } from "./connection.js";
import { misconfigured } from "./settings.js";
import { locate, readContent, writeContent } from "./storage.js";
import { encodeKeys } from "./wire.js";

// kdb mount places a plugin by its contract, which cannot know that a script is a format. So dump takes the format's
// place, and the script translates between it and the file. All other plugins see the keys as they do with any format.

/** The file's bytes, while a dump stands in for them. */
export interface Original {
  readonly content: Uint8Array | undefined;
}

export async function translate(
  connection: Connection,
  placement: string,
  keys: KeySet,
  context: PhaseContext<unknown, Original>,
): Promise<void> {
  const { source, parent, definition } = context;
  if (placement === "pregetstorage") {
    const format = definition.lookup("system:/positions/get/storage")?.text ?? "";
    const { module, subject } = connection.settings;
    if (format !== "dump" && format !== "storage") {
      const remedy = `Mount it with "dump ${module}", or give a check or filter its placements`;
      throw misconfigured(module, `${subject} is a format, but ${parent.toString()} has ${format} already. ${remedy}`);
    }
    context.memo = { content: source.content };
    source.content &&= encodeKeys(await readContent(connection, context), (key) => key.name.relativeTo(parent));
  } else if (placement === "postgetstorage") {
    if (context.memo) source.content = context.memo.content;
    keys.append(locate(keys, context));
  } else if (placement === "presetstorage") {
    context.memo = { content: source.content };
    source.content = undefined;
  } else if (placement === "postsetstorage") await writeContent(connection, keys, context.memo?.content, context);
}
