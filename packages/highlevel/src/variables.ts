import { arrayPart, ElektraError, ErrorCode } from "@elektra/core";
import type { Layered } from "./layers.js";
import { type Path, pathText, ROOT_PATH } from "./paths.js";
import type { Shape } from "./shape.js";

/** Where words meet, and what parts them. Unicode's sets take milliseconds to build, so ASCII has patterns of its own. */
const ASCII = { joint: /([a-z\d])([A-Z])|([A-Z])([A-Z][a-z])/g, gap: /[^a-z\d]+/ };
const unicode = (): typeof ASCII => ({
  joint: new RegExp(String.raw`(\p{Ll}|\d)(\p{Lu})|(\p{Lu})(\p{Lu}\p{Ll})`, "gu"),
  gap: new RegExp(String.raw`[^\p{L}\d]+`, "u"),
});

/** `maxHTTPConnections` and `max-http_connections` both have the words max, http and connections. */
export function wordsOf(name: string): string[] {
  const { joint, gap } = /[^ -~]/.test(name) ? unicode() : ASCII;
  return name
    .replace(joint, "$1$3 $2$4")
    .toLowerCase()
    .split(gap)
    .filter((word) => word !== "");
}

export function variableName(prefix: string, parts: readonly string[]): string {
  return [...(prefix === "" ? [] : [prefix]), ...parts.flatMap(wordsOf).map((word) => word.toUpperCase())].join("_");
}

/** Every path that the rest of a variable's name may stand for. */
function pathsOf(name: string, shape: Shape | undefined, node: Layered | undefined, path: Path): Path[] {
  const into = (part: string, spelling: string): Path[] => {
    if (name === spelling) return [path.child(part)];
    if (!name.startsWith(`${spelling}_`)) return [];
    return pathsOf(name.slice(spelling.length + 1), shape?.child(part), node?.children.get(part), path.child(part));
  };
  const index = /^\d{1,4}(?=_|$)/.exec(name)?.[0];
  if (index !== undefined && (shape?.is("array") === true || node?.children.has("#0")))
    return into(arrayPart(Number(index)), index);

  const isOpen = !shape?.kinds.length || shape.rest !== undefined;
  const members = new Set([...(shape?.members ?? []), ...(isOpen ? (node?.children.keys() ?? []) : [])]);
  const known = [...members].flatMap((member) => into(member, variableName("", [member])));
  const rest = shape?.rest;
  if (known.length > 0 || !rest) return known;
  // A member that nobody has named yet is in lower case, and ends where the shortest name leaves a known rest.
  if (!rest.is("object")) return [path.child(name.toLowerCase())];
  const words = name.split("_");
  const stems = words.map((_, at) => words.slice(0, at + 1).join("_"));
  return stems.flatMap((stem) => into(stem.toLowerCase(), stem)).slice(0, 1);
}

export interface Variable {
  readonly name: string;
  readonly path: Path;
  readonly text: string;
  /** The text is the path of a file that has the value. */
  readonly isFile: boolean;
}

export function wrongVariable(reason: string, code: ErrorCode = ErrorCode.Semantic): ElektraError {
  return new ElektraError(code, reason, { module: "highlevel" });
}

/** The variables that stand for a path, with those of the shorter paths first. Any others are someone else's. */
export function matchVariables(
  environment: readonly (readonly [name: string, text: string])[],
  prefix: string,
  shape: Shape,
  root: Layered,
): Variable[] {
  const start = prefix === "" ? "" : `${prefix}_`;
  const variables = new Map<string, Variable>();
  for (const [name, text] of environment.filter(([candidate]) => candidate.startsWith(start))) {
    const find = (end: number): Path[] => pathsOf(name.slice(start.length, end), shape, root, ROOT_PATH);
    const direct = find(name.length);
    const isListed = direct.some((path) => shape.at(path.parent())?.members.includes(path.baseName));
    const forFile = name.endsWith("_FILE") && !isListed ? find(-"_FILE".length) : [];
    const [path, other] = forFile.length > 0 ? forFile : direct;
    if (!path) continue;
    if (other) throw wrongVariable(`The variable ${name} may mean ${pathText(path)} or ${pathText(other)}. Rename one`);
    const rival = variables.get(path.toString());
    if (rival) throw wrongVariable(`The variables ${rival.name} and ${name} set the same value. Unset one of them`);
    variables.set(path.toString(), { name, path, text, isFile: forFile.length > 0 });
  }
  return [...variables.values()].sort((a, b) => a.path.compare(b.path));
}
