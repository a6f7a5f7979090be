import { existsSync } from "node:fs";
import { isAbsolute, resolve } from "node:path";
import { ElektraError, ErrorCode, Key, type KeySet } from "@elektra/core";
import { definePlugin, type PhaseContext, type Plugin, type PluginUse } from "@elektra/core/plugin";
import { HOST } from "./host.js";

const SETTINGS = {
  interpreter: "ruby",
  install: "Ruby (the package ruby), or name it with interpreter=PATH",
  placements: "getstorage setstorage",
  "args/#0": "-EUTF-8",
  "args/#1": "-e",
  "args/#2": HOST,
};

let uses = 0;

function forward(keys: KeySet, { run, state }: PhaseContext<PluginUse>): Promise<void> {
  return run("process", keys, state);
}

/** Runs a Ruby script as a check, a filter or a format. */
const ruby: Plugin = definePlugin<PluginUse>({
  name: "ruby",
  description: "Runs a Ruby script as a plugin",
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
      const reason = `The plugin ruby needs script=PATH, the absolute path of a file that exists, not "${script}"`;
      throw new ElektraError(ErrorCode.Installation, reason, { module: "ruby" });
    }
    const host = Object.entries({ ...SETTINGS, script }).map(([name, text]) => new Key(`dir:/host/${name}`, text));
    return { id: `ruby ${++uses}`, config: config.dup().append([new Key("dir:/host", "ruby"), ...host]) };
  },

  get: forward,
  set: forward,
  commit: forward,
  error: forward,
});

export default ruby;
