import { Key } from "@elektra/core";
import base64 from "@elektra/plugin-base64";
import toml from "@elektra/plugin-toml";
import { memoryFile } from "@elektra/testing";

// A TOML file in memory, and the steps that tests take on its keys.

export const open = (content) => memoryFile(toml, content, { plugins: [base64] });
export const at = (path) => `user:/file/${path}`;

const keyAt = (keys, path) => keys.lookup(at(path)) ?? keys.append(new Key(at(path))).lookup(at(path));
export const set = (path, value) => (keys) => (keyAt(keys, path).value = value);
export const meta = (path, name, value) => (keys) => keyAt(keys, path).setMeta(name, value);
export const put = (path, value, metadata) => (keys) => keys.append(new Key(at(path), value, metadata));
export const rm = (path) => (keys) => keys.remove(at(path));
export const cut = (path) => (keys) => keys.cut(at(path));
export const all =
  (...steps) =>
  (keys) => {
    for (const step of steps) step(keys);
  };
