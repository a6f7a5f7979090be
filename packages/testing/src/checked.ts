import { Key, type KeyValue } from "@elektra/core";
import type { Plugin } from "@elektra/core/plugin";
import { Database } from "@elektra/kdb/internal";
import { memoryFile } from "./memory-file.js";

/** What a get gives after a set of `user:/file/a` through a check or a filter. Rejects if the set is refused. */
export async function checkedValue(
  plugin: Plugin,
  value: KeyValue,
  meta?: Readonly<Record<string, string>>,
): Promise<KeyValue | undefined> {
  const dump = await new Database({}).environment.loader.load("dump");
  const file = await memoryFile(dump, undefined, { plugins: [plugin] });
  await file.update((keys) => keys.append(new Key("user:/file/a", value, meta)));
  return (await file.values())["a"];
}
