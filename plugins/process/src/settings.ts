import { existsSync } from "node:fs";
import { isAbsolute } from "node:path";
import { arrayIndex, ElektraError, ErrorCode, type Key, KeySet } from "@elektra/core";

/** How to start a child, and how to speak of it. */
export interface Settings {
  /** The plugin that errors name. */
  readonly module: string;
  /** What errors call the child, such as "The program /bin/check". */
  readonly subject: string;
  readonly program: string;
  readonly args: readonly string[];
  readonly env: NodeJS.ProcessEnv;
  readonly install: string;
  /** In seconds, for each call. */
  readonly timeout: number;
  /** What the child is given with `open`. */
  readonly config: KeySet;
  /** Present if the child is an interpreter that runs a user's script. */
  readonly script?: {
    /** The names by which the script is asked for its contract. */
    readonly contracts: readonly string[];
    /** Unless its contract tells. */
    readonly placements: string;
  };
}

const USUAL_TIMEOUT = 30;
const LONGEST_TIMEOUT = 86_400;

export function misconfigured(module: string, reason: string): ElektraError {
  return new ElektraError(ErrorCode.Installation, reason, { module });
}

/** The elements come from one namespace, the most specific that has any. */
function arrayAt(config: KeySet, path: string): string[] {
  const elements = (namespace: string): Key[] =>
    [...config.below(`${namespace}:${path}`)].filter(({ name }) => arrayIndex(name.baseName) !== undefined);
  return (["dir", "user", "system"].map(elements).find((keys) => keys.length > 0) ?? []).map((key) => key.text);
}

/** In libelektra, a plugin's own configuration is in user:/, and the mountpoint's in system:/. */
function asInLibelektra(config: KeySet): KeySet {
  const moved = (from: string, to: "user" | "system"): Key[] =>
    Array.from(config.below(from), (key) => key.withName(key.name.withNamespace(to)));
  return new KeySet([...moved("system:/", "system"), ...moved("user:/", "system"), ...moved("dir:/", "user")]);
}

function timeoutOf(config: KeySet, module: string): number {
  const text = config.lookup("/timeout")?.text;
  const seconds = text === undefined ? USUAL_TIMEOUT : Number(text);
  if (seconds > 0 && seconds <= LONGEST_TIMEOUT) return seconds;
  throw misconfigured(module, `timeout must be seconds, above 0 and at most ${LONGEST_TIMEOUT}, not "${text ?? ""}"`);
}

function environmentOf(config: KeySet): NodeJS.ProcessEnv {
  const given = arrayAt(config, "/env").map((entry, index): [string, string] => {
    const at = entry.indexOf("=");
    if (at < 1) throw misconfigured("process", `Each element of env must be NAME=VALUE, but number ${index} is not`);
    return [entry.slice(0, at), entry.slice(at + 1)];
  });
  const copied = arrayAt(config, "/copyenv");
  return Object.fromEntries([...given, ...Object.entries(process.env).filter(([name]) => copied.includes(name))]);
}

function programSettings(config: KeySet): Settings {
  const program = config.lookup("/executable")?.text ?? "";
  if (!isAbsolute(program))
    throw misconfigured("process", "The plugin process needs executable=PATH, and the path must be absolute");
  return {
    module: "process",
    subject: `The program ${program}`,
    program,
    args: arrayAt(config, "/args"),
    env: environmentOf(config),
    install: "it, or correct the option executable",
    timeout: timeoutOf(config, "process"),
    config: asInLibelektra(config.below("/config")),
  };
}

/** A relative path would let the working directory choose the code. A host may name what it runs itself. */
export function scriptOf(config: KeySet): string {
  const named = config.lookup("dir:/host/script")?.text;
  const script = named ?? config.lookup("/script")?.text ?? "";
  if (named !== undefined || (isAbsolute(script) && existsSync(script))) return script;
  const host = config.lookup("dir:/host")?.text ?? "process";
  throw misconfigured(
    host,
    `The plugin ${host} needs script=PATH, the absolute path of a file that exists, not "${script}"`,
  );
}

function hostSettings(config: KeySet, module: string): Settings {
  const own = config.dup();
  const host = own.cut("dir:/host");
  const setting = (name: string): string | undefined => host.lookup(`dir:/host/${name}`)?.text;
  const script = scriptOf(config);
  const program = own.lookup("/interpreter")?.text ?? setting("interpreter") ?? "";
  if (program === "" || (program.includes("/") && !isAbsolute(program)))
    throw misconfigured(module, `interpreter must be a program's name or an absolute path, not "${program}"`);
  return {
    module,
    subject: `The script ${script}`,
    program,
    args: arrayAt(host, "/host/args"),
    env: process.env,
    install: setting("install") ?? program,
    timeout: timeoutOf(own, module),
    config: asInLibelektra(own),
    script: {
      contracts: [module, ...arrayAt(host, "/host/aliases")],
      placements: setting("placements") ?? "postgetstorage presetstorage postrollback",
    },
  };
}

export function settingsOf(config: KeySet): Settings {
  const host = config.lookup("dir:/host")?.text;
  return host === undefined ? programSettings(config) : hostSettings(config, host);
}
