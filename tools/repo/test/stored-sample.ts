import { Key } from "@elektra/core";
import { expect } from "vitest";

/** The keys in each database engine's sample of version 1. */
const sampleKeys = (parent) => [
  new Key(parent, "root"),
  new Key(`${parent}/a\\/b/#0`, "bätter\n"),
  new Key(`${parent}/bytes`, Uint8Array.of(0, 1, 255)),
  new Key(`${parent}/nul`, "a\0b"),
  new Key(`${parent}/null`, null),
  new Key(`${parent}/port`, "80", { description: "where it listens" }),
];

const plain = (keys) => Array.from(keys, (key) => [key.name.toString(), key.value, key.getMeta("description")]);

/** The sample reads whole, and is still whole after a set. */
export async function expectSample(scratch, parent) {
  const read = async () => plain((await (await scratch.open()).get(parent)).below(parent));
  expect(await read()).toEqual(plain(sampleKeys(parent)));
  const added = new Key(`${parent}/zone`, "new");
  await scratch.kdb.update(parent, (keys) => keys.append(added));
  expect(await read()).toEqual(plain([...sampleKeys(parent), added]));
}
