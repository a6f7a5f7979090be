import { ElektraError, ErrorCode, type Key, KeyName, type KeySet } from "@elektra/core";

/** The parts of a name below the mountpoint. */
export type Path = readonly string[];
type Recase = (part: string) => string;

/** What is done to a name on its way from the file to the user, in this order. */
export interface Rules {
  readonly getCase: Recase;
  readonly cut: Path;
  readonly replacement: Path;
  /** Each for so many parts from the right; 0 is all of them. */
  readonly levels: readonly (readonly [count: number, recase: Recase])[];
}

export interface Options {
  readonly config: KeySet;
  /** For the keys without rules of their own. */
  readonly rules: Rules;
  /** For the parts that a file does not have yet. */
  readonly setCase: Recase;
  /** The file takes over the names that users see. */
  readonly storesShownNames: boolean;
}

// ASCII alone, as in libelektra. Beyond it, a change of case may not be reversible: ß becomes SS.
export const toLower: Recase = (part) => part.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
const toUpper: Recase = (part) => part.replace(/[a-z]+/g, (letters) => letters.toUpperCase());
const unchanged: Recase = (part) => part;
const CASES = { toupper: toUpper, tolower: toLower, unchanged };

function caseOf(config: KeySet, option: string, cases: Readonly<Record<string, Recase>>): Recase {
  const name = config.lookup(`/${option}`)?.text ?? "unchanged";
  if (Object.hasOwn(cases, name)) return cases[name] as Recase;
  const reason = `The option ${option} is ${JSON.stringify(name)}, but must be one of ${Object.keys(cases).join(", ")}`;
  throw new ElektraError(ErrorCode.Installation, reason, { module: "rename" });
}

/** The rules of the options, and where `key` has metadata for one, of that instead. */
export function readRules(config: KeySet, key?: Key): Rules {
  const setting = <T>(option: string, meta: string, parse: (text: string) => T | undefined, wanted: string): T[] => {
    const own = key?.getMeta(meta);
    const text = own ?? config.lookup(`/${option}`)?.text;
    const value = text === undefined ? undefined : parse(text);
    if (value !== undefined) return [value];
    if (text === undefined) return [];
    const name = own === undefined ? undefined : key?.name.toString();
    const subject = name === undefined ? `The option ${option}` : `The metadata ${meta} of ${name}`;
    const code = name === undefined ? ErrorCode.Installation : ErrorCode.Syntactic;
    const details = { module: "rename", key: name, ...key?.origin };
    throw new ElektraError(code, `${subject} is ${JSON.stringify(text)}, but must be ${wanted}`, details);
  };
  const path = (option: string, meta: string): Path =>
    setting(option, meta, parsePath, "a relative path, such as a/b").flat();
  const levels = (["toupper", "tolower"] as const).flatMap((option) =>
    setting(option, `rename/${option}`, parseCount, "a number of levels").map(
      (count) => [count, CASES[option]] as const,
    ),
  );
  return {
    getCase: caseOf(config, "get/case", CASES),
    cut: path("cut", "rename/cut"),
    replacement: path("replacewith", "rename/to"),
    levels: levels.sort(([a], [b]) => b - a),
  };
}

function parseCount(text: string): number | undefined {
  return /^\d*$/.test(text) ? Number(text) : undefined;
}

function parsePath(text: string): Path | undefined {
  if (text.startsWith("/") || text.split("/").includes("..")) return undefined;
  try {
    return KeyName.parse(`/root/${text}`).parts.slice(1);
  } catch {
    return undefined;
  }
}

export function readOptions(config: KeySet): Options {
  return {
    config,
    rules: readRules(config),
    setCase: caseOf(config, "set/case", { ...CASES, keyname: unchanged }),
    storesShownNames: config.lookup("/set/case")?.text === "keyname",
  };
}

/** Where `run` first occurs in `path`, or -1. */
export function indexOfRun(path: Path, run: Path): number {
  return run.length === 0 ? -1 : path.findIndex((_, start) => run.every((part, at) => path[start + at] === part));
}

export function applyRules({ getCase, cut, replacement, levels }: Rules, stored: Path): Path {
  let path = stored.map(getCase);
  const start = indexOfRun(path, cut);
  if (start !== -1) path.splice(start, cut.length, ...replacement);
  for (const [count, recase] of levels)
    path = path.map((part, at, { length }) => (count === 0 || at >= length - count ? recase(part) : part));
  return path;
}
