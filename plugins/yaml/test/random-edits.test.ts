import { fromObject, toObject } from "@elektra/builder";
import yaml from "@elektra/plugin-yaml";
import { memoryFile } from "@elektra/testing";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { generate, NAMES } from "./generate.js";

// Edits are made to both a plain value and the keys. The package yaml, which shares no code with the plugin's parser,
// judges the result.

const name = fc.constantFrom(...NAMES, "<<", "null", "- x", "");
const scalar = fc.oneof(
  fc.string({ unit: "binary", maxLength: 4 }),
  fc.string({ unit: fc.constantFrom(..."ab \n\n\t#:-,'\"[?"), maxLength: 8 }),
  fc.integer(),
  fc.constantFrom(null, true, false, "1", "null", "yes", "true", 0.5),
);
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    { arbitrary: scalar, weight: 3 },
    fc.array(tie("value"), { maxLength: 3 }),
    fc.dictionary(name, tie("value"), { maxKeys: 3, noNullPrototype: true }),
  ),
}));
const edit = fc.record({ place: fc.nat(), kind: fc.constantFrom("replace", "add", "remove"), name, value });
const members = fc.infiniteStream(fc.noBias(fc.nat())).map((stream) => generate(() => stream.next().value));

/** Through JSON, so that no two places share a value. */
const parsed = (text) => JSON.parse(JSON.stringify(parse(text, { merge: true, maxAliasCount: -1 }) ?? {}));
const commentsOf = (text) => text.match(/#c\d+;/g);

function containers(item, top) {
  if (typeof item !== "object" || item === null) return [];
  return [{ item, top }, ...Object.entries(item).flatMap(([key, child]) => containers(child, top ?? key))];
}

/** Returns the name of the member of the root that has changed. */
function apply(model, { place, kind, name: newName, value: newValue }) {
  const all = containers(model);
  const { item, top } = all[place % all.length];
  const names = Object.keys(item);
  const existing = names[(place >> 8) % Math.max(names.length, 1)];
  const key = kind === "add" || existing === undefined ? (Array.isArray(item) ? item.length : newName) : existing;
  if (kind !== "remove") item[key] = structuredClone(newValue);
  else if (Array.isArray(item)) item.splice(Number(key), 1);
  else Reflect.deleteProperty(item, key);
  return top ?? key;
}

const replaceAll = (file, model) =>
  file.update((keys) => {
    const old = keys.cut(file.parent);
    for (const key of fromObject(file.parent, model)) {
      // A plain value does not know how its numbers were spelled.
      const before = old.lookup(key.name);
      const isNumber = (each) => each?.getMeta("type") === "double";
      keys.append(isNumber(key) && isNumber(before) && Number(before.text) === Number(key.text) ? before : key);
    }
  });

test("random edits give the intended value, and keep every comment and the lines of untouched members", async () => {
  const property = fc.asyncProperty(members, fc.array(edit, { minLength: 1, maxLength: 5 }), async (texts, edits) => {
    const text = Object.values(texts).join("");
    const model = parsed(text);
    const file = await memoryFile(yaml, text);
    expect(toObject(await file.get(), file.parent)).toEqual(model);
    const touched = edits.map((step) => apply(model, step));
    await replaceAll(file, model);
    expect(parsed(file.text)).toEqual(model);
    expect(commentsOf(file.text)).toEqual(commentsOf(text));
    for (const [key, lines] of Object.entries(texts)) {
      // An alias may have to give way to the value that it stood for.
      if (!touched.includes(key) && !lines.includes("*")) expect(file.text).toContain(lines.trim());
    }
  });
  await fc.assert(property, { seed: 5, numRuns: 200 });
}, 60_000);

test("adding a member and removing it again gives the old bytes", async () => {
  const property = fc.asyncProperty(members, fc.nat(), value, async (texts, place, added) => {
    // Adding to an anchored value parts it from its aliases for good.
    const text = Object.values(texts)
      .join("")
      .replace(/^.*<<.*\n/gm, (line) => line.replaceAll("<<", "m"))
      .replace(/\*n\d+/g, "x");
    const model = parsed(text);
    const file = await memoryFile(yaml, text);
    const filled = containers(model).filter(({ item }) => Object.keys(item).length > 0);
    const { item } = filled[place % filled.length];
    item[Array.isArray(item) ? item.length : "new"] = added;
    await replaceAll(file, model);
    expect(parsed(file.text)).toEqual(model);
    await replaceAll(file, parsed(text));
    expect(file.text).toBe(text);
  });
  await fc.assert(property, { seed: 6, numRuns: 100 });
}, 60_000);
