import { Key } from "@elektra/core";
import { scratchDatabase } from "@elektra/testing";
import { onTestFinished } from "vitest";

export const keysOf = (entries, root = "user:/file") =>
  Object.entries(entries).map(([path, entry]) => new Key(`${root}/${path}`, ...[entry].flat()));

export async function specified(spec, options) {
  const scratch = await scratchDatabase(options);
  onTestFinished(() => scratch.close());
  await scratch.kdb.update("spec:/app", (keys) => keys.append(keysOf(spec, "spec:/app")));
  const set = (name, value) => scratch.kdb.update(name, (keys) => keys.append(new Key(name, value)));
  const get = async (name) => (await scratch.kdb.get(name)).lookup(name)?.text;
  return { ...scratch, set, get };
}
