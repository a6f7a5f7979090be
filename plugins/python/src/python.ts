import { existsSync } from "node:fs";
import { isAbsolute, resolve } from "node:path";
import { ElektraError, ErrorCode, Key, type KeySet } from "@elektra/core";
import { definePlugin, type PhaseContext, type Plugin, type PluginUse } from "@elektra/core/plugin";
import { HOST } from "./host.js";

const SETTINGS = {
  interpreter: "python3",
  install: "Python 3 (the package python3), or name it with interpreter=PATH",
  // Unbuffered prints, no __pycache__ beside the script, and UTF-8 whatever the locale.
  "args/#0": "-uBXutf8",
  "args/#1": "-c",
  "args/#2": HOST,
};

let uses = 0;

function forward(keys: KeySet, { run, state }: PhaseContext<PluginUse>): Promise<void> {
  return run("process", keys, state);
}

/** Runs a Python script as a check, a filter or a format. */
const python: Plugin = definePlugin<PluginUse>({
  name: "python",
  description: "Runs a Python script as a plugin",
  aliases: ["python", "python2"],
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
      const reason = `The plugin python needs script=PATH, the absolute path of a file that exists, not "${script}"`;
      throw new ElektraError(ErrorCode.Installation, reason, { module: "python" });
    }
    const host = Object.entries({ ...SETTINGS, script }).map(([name, text]) => new Key(`dir:/host/${name}`, text));
    return { id: `python ${++uses}`, config: config.dup().append([new Key("dir:/host", "python"), ...host]) };
  },

  get: forward,
  set: forward,
  commit: forward,
  error: forward,
});

export default python;
