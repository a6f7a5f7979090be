import { existsSync } from "node:fs";
import { isAbsolute, resolve } from "node:path";
import { ElektraError, ErrorCode, Key, type KeySet } from "@elektra/core";
import { definePlugin, type PhaseContext, type Plugin, type PluginUse } from "@elektra/core/plugin";
import { HOST } from "./host.js";

const SETTINGS = {
  interpreter: "lua",
  install: "Lua 5.3 or later (the package lua5.4), or name it with interpreter=PATH",
  "args/#0": "-e",
  "args/#1": HOST,
};

let uses = 0;

function forward(keys: KeySet, { run, state }: PhaseContext<PluginUse>): Promise<void> {
  return run("process", keys, state);
}

/** Runs a Lua script as a check, a filter or a format. */
const lua: Plugin = definePlugin<PluginUse>({
  name: "lua",
  description: "Runs a Lua script as a plugin",
  provides: ["filter"],
  placements: ["pregetstorage", "postgetstorage", "presetstorage", "postsetstorage", "postcommit", "postrollback"],

  checkconf(config, { paths }) {
    const script = config.lookup("/script")?.text;
    if (script) config.append(new Key("dir:/script", resolve(paths.dir ?? ".", script)));
  },

  open({ config, definition }) {
    const script = config.lookup("/script")?.text ?? "";
    // Only a mountpoint has a definition. A relative path would let the working directory choose the code.
    if (definition.size > 0 && !(isAbsolute(script) && existsSync(script))) {
      const reason = `The plugin lua needs script=PATH, the absolute path of a file that exists, not "${script}"`;
      throw new ElektraError(ErrorCode.Installation, reason, { module: "lua" });
    }
    const host = Object.entries({ ...SETTINGS, script }).map(([name, text]) => new Key(`dir:/host/${name}`, text));
    return { id: `lua ${++uses}`, config: config.dup().append([new Key("dir:/host", "lua"), ...host]) };
  },

  get: forward,
  set: forward,
  commit: forward,
  error: forward,
});

export default lua;
