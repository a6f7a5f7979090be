import { basename } from "node:path";
import { Key, type KeyName, KeySet } from "@elektra/core";
import { type Path, pathText, ROOT_PATH } from "./paths.js";
import type { Secrecy } from "./secrecy.js";
import type { Shape } from "./shape.js";
import { variableName, wordsOf } from "./variables.js";

export interface CommandLine {
  readonly parent: KeyName;
  readonly shape: Shape;
  readonly secrecy: Secrecy;
  readonly argv: readonly string[] | undefined;
  readonly prefix: string | undefined;
}

const ON_COMMAND_LINE = /^(?:opt|args|command)(?:\/|$)/;

/** The places that get an option: all but the objects with listed members, which get theirs. */
function* placesOf(shape: Shape, path: Path, above: readonly Shape[]): Generator<[Path, Shape]> {
  if (shape.members.length === 0 || above.some((other) => other.repeats(shape))) {
    if (path !== ROOT_PATH) yield [path, shape];
    return;
  }
  for (const member of shape.members)
    yield* placesOf(shape.child(member) as Shape, path.child(member), [...above, shape]);
}

function optionOf(path: Path, shape: Shape, { parent, secrecy, prefix }: CommandLine): Key {
  const item = shape.kinds.join() === "array" ? shape.child("#0") : undefined;
  const isRepeated = item !== undefined && !item.is("object") && !item.is("array");
  const one = isRepeated ? item : shape;
  const fallback = secrecy.covers(path) ? undefined : shape.get("default");
  const notes = [
    ...(isRepeated ? ["repeatable"] : []),
    ...(fallback === undefined ? [] : [`default: ${JSON.stringify(fallback)}`]),
    ...(prefix === undefined ? [] : [`$${variableName(prefix, path.parts)}`]),
  ];
  const name = parent.withNamespace("spec").join(pathText(path));
  const kind = one.is("object") || one.is("array") ? "json" : (one.kinds.find((each) => each !== "null") ?? "value");
  return new Key(isRepeated ? name.child("#") : name, "", {
    "opt/long": path.parts.flatMap(wordsOf).join("-"),
    "opt/arg": !isRepeated && kind === "boolean" ? "optional" : "required",
    "opt/arg/help": one.isUnion ? kind.toUpperCase() : (one.get("enum")?.join("|") ?? kind.toUpperCase()),
    "opt/help": [shape.get("description") ?? "", notes.length > 0 ? `(${notes.join("; ")})` : ""].join(" ").trim(),
  });
}

/** The stored specification, with an option for each place that it gives none. */
function withOptions(stored: KeySet, line: CommandLine): KeySet {
  const specs = new KeySet(Array.from(stored, (key) => key.dup()));
  const taken = new Set([
    "help",
    ...[...stored].flatMap((key) =>
      key
        .metaEntries()
        .filter(([entry]) => /^opt\/.*long$/.test(entry))
        .map(([, word]) => word),
    ),
  ]);
  const hasOwn = (key: Key | undefined): boolean =>
    key?.metaEntries().some(([entry]) => ON_COMMAND_LINE.test(entry)) ?? false;
  for (const [path, shape] of placesOf(line.shape, ROOT_PATH, [])) {
    const option = optionOf(path, shape, line);
    const word = option.getMeta("opt/long") ?? "";
    const own = specs.lookup(option.name);
    if (word === "" || taken.has(word) || hasOwn(own) || hasOwn(specs.lookup(option.name.child("#")))) continue;
    taken.add(word);
    for (const [entry, value] of own?.metaEntries() ?? []) option.setMeta(entry, value);
    specs.append(option);
  }
  return specs;
}

function withoutCommandLine(key: Key): Key {
  const copy = key.dup();
  for (const [entry] of key.metaEntries()) if (ON_COMMAND_LINE.test(entry)) copy.setMeta(entry, undefined);
  return copy;
}

/** The `proc:/` keys of the arguments and of the variables that a specification names, or the help. */
export async function readCommandLine(stored: KeySet, line: CommandLine): Promise<{ keys: KeySet; help?: string }> {
  const { parent, argv = [] } = line;
  const namesVariables =
    stored.filter((key) => key.metaEntries().some(([entry]) => /^env(?:\/|$)/.test(entry))).size > 0;
  if (argv.length === 0 && !namesVariables && (!line.argv || stored.size === 0)) return { keys: new KeySet() };
  const specs = line.argv ? withOptions(stored, line) : new KeySet(Array.from(stored, withoutCommandLine));
  const { readOptions } = await import("@elektra/plugin-gopts/internal");
  return readOptions(specs, parent, { program: basename(process.argv[1] ?? "node"), args: argv, env: process.env });
}
