import { Key } from "@elektra/core";
import yaml from "@elektra/plugin-yaml";
import { memoryFile, valuesOf } from "@elektra/testing";

export const at = (path) => `user:/file/${path}`;
export const put = (path, value, meta) => (keys) => keys.append(new Key(at(path), value, meta));
export const set = (path, value) => (keys) => {
  const key = keys.lookup(at(path));
  if (key) key.value = value;
  else put(path, value)(keys);
};
export const meta = (path, name, value) => (keys) => keys.lookup(at(path)).setMeta(name, value);
export const rm = (path) => (keys) => keys.cut(at(path));
export const both =
  (...steps) =>
  (keys) =>
    steps.map((step) => step(keys));

/** Each step is a write of its own. */
export async function edited(text, ...steps) {
  const file = await memoryFile(yaml, text);
  for (const step of steps) await file.update(step);
  return file.text;
}

export async function values(text) {
  const file = await memoryFile(yaml, text);
  return valuesOf(await file.get(), file.parent);
}
