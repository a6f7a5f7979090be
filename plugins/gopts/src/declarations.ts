import { arrayIndex, ElektraError, ErrorCode, type Key } from "@elektra/core";
import { keyError } from "@elektra/core/plugin";

/** One way to set a key on the command line. It has a short form, a long form or both. */
export interface Option {
  readonly target: Target;
  /** As they are typed, the short one first: `-p`, `--port`. */
  readonly forms: readonly string[];
  readonly argument: "required" | "optional" | "none";
  readonly flagValue: string;
  readonly placeholder: string;
  readonly isHidden: boolean;
}

/** What one `spec:/` key says about where its value may come from. */
export interface Target {
  readonly key: Key;
  readonly isArray: boolean;
  readonly options: readonly Option[];
  readonly variables: readonly string[];
  /** Which of the arguments that are no options it takes. */
  readonly parameter: number | "remaining" | undefined;
}

export function faultySpec(key: Key, reason: string): ElektraError {
  return keyError(ErrorCode.Semantic, key, reason, { module: "gopts" });
}

/** Undefined if the key declares no option, variable or parameter. */
export function targetOf(key: Key): Target | undefined {
  const isArray = key.name.baseName === "#";
  const options: Option[] = [];
  const variables = entriesOf(key, "env").flatMap((entry) => variableOf(key, entry) ?? []);
  const target = { key, isArray, options, variables, parameter: parameterOf(key, isArray) };
  options.push(...entriesOf(key, "opt").flatMap((entry) => optionOf(target, entry) ?? []));
  return options.length > 0 || variables.length > 0 || target.parameter !== undefined ? target : undefined;
}

/** The metadata `name` itself, unless it holds the last index of its elements, and those elements. */
function entriesOf(key: Key, name: string): string[] {
  const last = arrayIndex(key.getMeta(name) ?? "");
  const entries = new Set(last === undefined ? [name] : []);
  for (const [entry] of key.metaEntries()) {
    const [first, part = ""] = entry.split("/");
    const index = first === name ? arrayIndex(part) : undefined;
    if (index !== undefined && index <= (last ?? Infinity)) entries.add(`${name}/${part}`);
  }
  return [...entries];
}

function optionOf(target: Target, entry: string): Option | undefined {
  const { key } = target;
  const [short = ""] = key.getMeta(entry) ?? "";
  const long = key.getMeta(`${entry}/long`) ?? "";
  if (short === "" && long === "") return undefined;
  if (short === "-") throw faultySpec(key, `has - in ${entry}, but -- ends the options. Give one letter, with no dash`);
  if (long === "help") throw faultySpec(key, `has help in ${entry}/long, but --help is built in. Choose another name`);
  if (long.includes("=")) throw faultySpec(key, `has = in ${entry}/long, which would start the value. Remove it`);

  const argument = key.getMeta(`${entry}/arg`) ?? "required";
  if (argument !== "required" && argument !== "optional" && argument !== "none")
    throw faultySpec(key, `has ${JSON.stringify(argument)} in ${entry}/arg. Use required, optional or none`);
  const flagValue = key.getMeta(`${entry}/flagvalue`);
  if (flagValue !== undefined && argument === "required")
    throw faultySpec(key, `has ${entry}/flagvalue, but the option needs a value. Set ${entry}/arg to none or optional`);
  return {
    target,
    forms: [short && `-${short}`, long && `--${long}`].filter((form) => form !== ""),
    argument,
    flagValue: flagValue ?? "1",
    placeholder: key.getMeta(`${entry}/arg/help`) ?? "ARG",
    isHidden: key.getMeta(`${entry}/hidden`) === "1",
  };
}

function variableOf(key: Key, entry: string): string | undefined {
  const name = key.getMeta(entry);
  if (name?.includes("=")) throw faultySpec(key, `has = in ${entry}, which no variable's name can hold. Remove it`);
  return name === "" ? undefined : name;
}

function parameterOf(key: Key, isArray: boolean): Target["parameter"] {
  const kind = key.getMeta("args");
  if (kind === undefined) return undefined;
  if (kind === "remaining") {
    if (!isArray) throw faultySpec(key, "takes the remaining arguments, so its name must end in /#");
    return kind;
  }
  if (kind !== "indexed") throw faultySpec(key, `has ${JSON.stringify(kind)} in args. Use indexed or remaining`);
  if (isArray) throw faultySpec(key, "takes one indexed argument, so its name must not end in /#");
  const index = key.getMeta("args/index") ?? "";
  if (!/^\d{1,15}$/.test(index)) throw faultySpec(key, "takes an indexed argument, and needs a number in args/index");
  return Number(index);
}
