import { homedir } from "node:os";
import type { CommandModule } from "../command.js";
import { acceptedOptions } from "../command-line.js";
import { COMMANDS, loadAllCommands } from "../commands.js";
import { findTools } from "../external.js";
import { OPTION_TEXTS } from "../help/option-texts.js";
import { COLOUR_MODES } from "../options.js";
import { Session } from "../session.js";
import { readKey } from "../single-key.js";
import { nextNames } from "./key-names.js";
import { type Position, positionOf } from "./position.js";

export type Candidate = readonly [word: string, description?: string];

/** The shell knows best how to complete a path. */
export type Candidates = readonly Candidate[] | "files";

/** What may stand in place of the last of these words, which follow `kdb`. */
export async function candidatesFor(words: readonly string[]): Promise<Candidates> {
  const [name = "", ...before] = words.slice(0, -1);
  const word = words.at(-1) ?? "";
  if (words.length <= 1)
    return matching(word, word.startsWith("-") ? [["--help"], ["--version"]] : await allCommands());
  const module = await COMMANDS.get(name)?.();
  if (!module) return "files";

  const position = positionOf(module.command, before, word);
  const { file, format, profile } = position.options;
  const session = new Session({ file: file?.replace(/^~(?=\/)/, homedir), format, profile });
  try {
    await session.start();
    const found = await valuesFor(session, module, position, word.slice(position.prefix.length));
    if (found === "files") return found;
    return matching(
      word,
      found.map(([value, description]) => [position.prefix + value, description]),
    );
  } finally {
    await session.database.close();
  }
}

/** A name with a line break or a tab would be taken apart by the scripts. */
function matching(word: string, candidates: readonly Candidate[]): Candidate[] {
  return candidates.filter(([value]) => value.startsWith(word) && !/\p{Cc}/u.test(value));
}

const plain = (words: readonly string[]): Candidate[] => words.map((word) => [word]);

async function allCommands(): Promise<Candidate[]> {
  const own = Array.from(await loadAllCommands(), ([name, { help }]): Candidate => [name, help.summary]);
  return [...own, ...plain(findTools().map(({ name }) => name))];
}

/** Every plugin, or those that can take one of these places. Only then must they be loaded. */
async function plugins({ database }: Session, ...places: string[]): Promise<Candidate[]> {
  const { loader } = database.environment;
  if (places.length === 0) return plain(loader.names());
  return (await loader.loadAll())
    .filter(({ placements }) => placements.some((place) => places.includes(place)))
    .map(({ name, description }) => [name, description]);
}

async function valuesFor(
  session: Session,
  { command, help }: CommandModule,
  { expected = "", operands }: Position,
  typed: string,
): Promise<Candidates> {
  const own = help.choices?.[expected];
  if (own) return plain(own);
  if (expected.includes("|")) return plain(expected.split("|"));
  switch (expected) {
    case "-":
      return acceptedOptions(command).map((name) => [`--${name}`, OPTION_TEXTS[name]]);
    case "--color":
      return plain(COLOUR_MODES);
    case "COMMAND":
      return allCommands();
    case "--file":
    case "PATH":
    case "FILE":
    case "INPUT":
    case "OUTPUT":
      return "files";
    case "--format":
    case "FORMAT":
    case "FROM":
    case "TO":
      return plugins(session, "getstorage", "setstorage");
    case "--resolver":
      return plugins(session, "getresolver");
    case "PLUGIN":
      return plugins(session);
    case "BACKUP":
      return plain((await import("../care/backups.js")).listBackups());
    case "METANAME":
      return plain((await readKey(session, operands[0] ?? ""))?.metaEntries().map(([name]) => name) ?? []);
    case "MOUNTPOINT":
    case "EXISTING":
      // Among other arguments, a MOUNTPOINT is one that is to be made.
      if (expected === "MOUNTPOINT" && operands.length > 0) return plain(await nextNames(session, typed));
      return plain((await session.database.table()).entries.map(({ name }) => name.toString()));
    case "OLD":
    case "NEW":
    case "OURS":
    case "THEIRS":
    case "BASE":
    case "RESULT": {
      const names = /^[.~]/.test(typed) ? [] : matching(typed, plain(await nextNames(session, typed).catch(() => [])));
      return names.length > 0 ? names : "files";
    }
    case "NAME":
    case "START":
    case "SOURCE":
    case "DESTINATION":
      return plain(await nextNames(session, typed));
    default:
      return [];
  }
}
