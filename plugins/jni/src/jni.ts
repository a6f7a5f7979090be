import { existsSync, readFileSync } from "node:fs";
import { basename, delimiter, isAbsolute, resolve } from "node:path";
import { arrayPart, ElektraError, ErrorCode, Key, type KeySet } from "@elektra/core";
import { definePlugin, type PhaseContext, type Plugin, type PluginContext, type PluginUse } from "@elektra/core/plugin";
import { compile, INSTALL, type Script } from "./compile.js";
import { HOST_CLASS } from "./host.js";

/** The virtual machine's own messages go to the standard output unless it is told otherwise. */
const QUIET = ["-Xlog:disable", "-Xlog:all=warning:stderr", "-XX:+DisplayVMOutputToStderr"];

interface State {
  use?: PluginUse;
}

let uses = 0;

function misconfigured(reason: string): ElektraError {
  return new ElektraError(ErrorCode.Installation, `The plugin jni needs ${reason}`, { module: "jni" });
}

function scriptOf(config: KeySet): Script | undefined {
  const file = config.lookup("/script")?.text;
  if (file === undefined) return undefined;
  if (isAbsolute(file) && file.endsWith(".java") && existsSync(file)) return { file, text: readFileSync(file, "utf8") };
  throw misconfigured(`the absolute path of a .java file that exists as its script, not "${file}"`);
}

function classNameOf(config: KeySet, script: Script | undefined): string {
  const given = config.lookup("/classname")?.text.replaceAll("/", ".");
  if (given) return given;
  if (!script) throw misconfigured("script=FILE.java, or classname=NAME and classpath=PATH");
  const prefix = /^[ \t\ufeff]*package\s+([^\s;]+)\s*;/m.exec(script.text)?.[1];
  return [...(prefix === undefined ? [] : [prefix]), basename(script.file, ".java")].join(".");
}

async function prepare(context: PluginContext): Promise<PluginUse> {
  const { config } = context;
  const script = scriptOf(config);
  const className = classNameOf(config, script);
  // A relative entry would let the working directory choose the code.
  const entries = (config.lookup("/classpath")?.text ?? "").split(delimiter).filter((entry) => isAbsolute(entry));
  // Our classes come first, so that they stand in for those of libelektra's jar.
  const classpath = [await compile(script, entries.join(delimiter), context), ...entries].join(delimiter);
  const option = config.lookup("/option")?.text;
  const args = [...QUIET, ...(option ? [option] : []), "-cp", classpath, HOST_CLASS, className];
  const settings = { interpreter: "java", install: INSTALL, script: script?.file ?? className, "aliases/#0": "java" };
  const host = [
    new Key("dir:/host", "jni"),
    ...Object.entries(settings).map(([name, text]) => new Key(`dir:/host/${name}`, text)),
    ...args.map((text, index) => new Key(`dir:/host/args/${arrayPart(index)}`, text)),
  ];
  return { id: `jni ${++uses}`, config: config.dup().append(host) };
}

async function forward(keys: KeySet, context: PhaseContext<State>): Promise<void> {
  const use = context.state.use ?? (await prepare(context));
  await context.run("process", keys, (context.state.use ??= use));
}

/** Runs a Java class as a check, a filter or a format. */
const jni: Plugin = definePlugin<State>({
  name: "jni",
  description: "Runs a Java class as a plugin",
  provides: ["filter"],
  placements: ["pregetstorage", "postgetstorage", "presetstorage", "postsetstorage", "postcommit", "postrollback"],

  checkconf(config, { paths }) {
    for (const name of ["script", "classpath"]) {
      const text = config.lookup(`/${name}`)?.text;
      if (!text) continue;
      const absolute = text.split(delimiter).map((entry) => resolve(paths.dir ?? ".", entry));
      config.append(new Key(`dir:/${name}`, absolute.join(delimiter)));
    }
  },

  // Compiling now lets kdb mount refuse a source with a mistake.
  open: async (context) => (context.config.lookup("/module") ? {} : { use: await prepare(context) }),
  get: forward,
  set: forward,
  commit: forward,
  error: forward,
});

export default jni;
