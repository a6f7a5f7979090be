import { Key } from "@elektra/core";
import { scratchDatabase } from "@elektra/testing";
import { onTestFinished } from "vitest";

export async function open(options) {
  const scratch = await scratchDatabase(options);
  onTestFinished(() => scratch.close());
  return scratch;
}

/** A change that adds keys, given as values by name. */
export const put = (values) => (keys) =>
  keys.append(Object.entries(values).map(([name, value]) => new Key(name, value)));

export const entries = (keys) => Object.fromEntries(Array.from(keys, (key) => [key.name.toString(), key.value]));
