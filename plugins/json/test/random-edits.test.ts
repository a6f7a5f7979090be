import { fromObject } from "@elektra/builder";
import { arrayPart } from "@elektra/core";
import json from "@elektra/plugin-json";
import { memoryFile } from "@elektra/testing";
import fc from "fast-check";
import ts from "typescript";
import { expect, test } from "vitest";

// Documents are plain values, printed in a random layout. Edits are made to both the value and the keys, and the
// TypeScript compiler's parser for tsconfig.json judges the result.

const name = fc.constantFrom("a", "b", "c", "d e", "é/\\", "#0", "..", "%", '"');
const scalar = fc.oneof(
  fc.string({ unit: "binary", maxLength: 4 }),
  fc.integer(),
  fc.constantFrom(null, true, false, "1", 0.5),
);
const { value, object } = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 3 }, scalar, fc.array(tie("value"), { maxLength: 4 }), tie("object")),
  object: fc.dictionary(name, tie("value"), { maxKeys: 4, noNullPrototype: true }),
}));
const edit = fc.record({ place: fc.nat(), kind: fc.constantFrom("replace", "add", "remove"), name, value });
const isContainer = (item) => typeof item === "object" && item !== null;

function print(item, gap, random) {
  if (!isContainer(item)) return JSON.stringify(item);
  const isArray = Array.isArray(item);
  const entries = Object.entries(item).map(
    ([key, child]) =>
      `${gap()}${isArray ? "" : `${JSON.stringify(key)}${gap()}:${gap()}`}${print(child, gap, random)}${gap()}`,
  );
  const trailing = entries.length > 0 && random() % 4 === 0 ? "," : "";
  return (isArray ? "[" : "{") + entries.join(",") + trailing + gap() + (isArray ? "]" : "}");
}

function containers(item, path = []) {
  if (!isContainer(item)) return [];
  const part = (key) => (Array.isArray(item) ? arrayPart(Number(key)) : key);
  return [{ item, path }, ...Object.entries(item).flatMap(([key, child]) => containers(child, [...path, part(key)]))];
}

/** Returns the name of the member of the root that has changed. */
function apply(model, { place, kind, name: newName, value: newValue }) {
  const all = containers(model);
  const { item, path } = all[place % all.length];
  const names = Object.keys(item);
  const existing = names[place % Math.max(names.length, 1)];
  const key = kind === "add" || existing === undefined ? (Array.isArray(item) ? item.length : newName) : existing;
  if (kind !== "remove") item[key] = structuredClone(newValue);
  else if (Array.isArray(item)) item.splice(Number(key), 1);
  else Reflect.deleteProperty(item, key);
  return path[0] ?? key;
}

const replaceAll = (file, model) =>
  file.update((keys) => {
    keys.cut(file.parent);
    keys.append(fromObject(file.parent, model));
  });

function parsed(text) {
  const { config, error } = ts.parseConfigFileTextToJson("tsconfig.json", text);
  expect(error).toBeUndefined();
  return config;
}

test("random edits of randomly laid out JSON give the intended value and keep every comment", async () => {
  const property = fc.asyncProperty(
    object,
    fc.array(edit, { minLength: 1, maxLength: 5 }),
    fc.infiniteStream(fc.nat()),
    async (start, edits, stream) => {
      const random = () => stream.next().value;
      const model = structuredClone(start);
      let count = 0;
      const gaps = [
        () => "",
        () => "",
        () => " ",
        () => "\n  ",
        () => "\n",
        () => `/*c${count++}*/`,
        () => ` //c${count++}*\n`,
      ];
      const file = await memoryFile(
        json,
        print(model, () => gaps[random() % gaps.length](), random),
      );
      const comments = file.text.match(/c\d+\*/g);
      for (const step of edits) apply(model, step);
      await replaceAll(file, model);
      expect(parsed(file.text)).toEqual(model);
      expect(file.text.match(/c\d+\*/g)).toEqual(comments);
    },
  );
  await fc.assert(property, { seed: 2, numRuns: 600 });
});

test("random edits leave the lines of untouched members as they were", async () => {
  const property = fc.asyncProperty(object, edit, fc.constantFrom("  ", "\t"), async (start, step, indent) => {
    const model = { first: 1, ...structuredClone(start) };
    const file = await memoryFile(json, JSON.stringify(model, undefined, indent));
    const touched = apply(model, step);
    await replaceAll(file, model);
    expect(JSON.parse(file.text)).toEqual(model);
    for (const [key, child] of Object.entries(start).filter(([each]) => each !== touched)) {
      expect(file.text).toContain(JSON.stringify({ [key]: child }, undefined, indent).slice(1, -2));
    }
  });
  await fc.assert(property, { seed: 3, numRuns: 500 });
});
