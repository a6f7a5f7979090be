import { arrayIndex, ElektraError, ErrorCode, KeyName, type KeySet } from "@elektra/core";
import type { readOptions } from "./read-options.js";

export interface Settings {
  /** Cascading. */
  readonly parent: KeyName | undefined;
  readonly input: Parameters<typeof readOptions>[2];
}

/** What the configuration says, and the process's arguments and variables where it is silent. */
export function settingsOf(config: KeySet): Settings {
  const offset = config.lookup("/offset")?.text ?? "0";
  if (!/^\d+$/.test(offset)) {
    const reason = `The offset of gopts is ${JSON.stringify(offset)}, but must be a whole number from 0`;
    throw new ElektraError(ErrorCode.Semantic, reason, { module: "gopts" });
  }
  const [program = "", ...args] = (listOf(config, "/args") ?? processArguments()).slice(Number(offset));
  const variables = listOf(config, "/env")?.flatMap((entry) => {
    const equals = entry.indexOf("=");
    return equals < 0 ? [] : [[entry.slice(0, equals), entry.slice(equals + 1)] as const];
  });
  const parent = config.lookup("/parent")?.text;
  return {
    parent: parent === undefined ? undefined : KeyName.parse(parent).withNamespace("cascading"),
    input: {
      program,
      args,
      env: variables ? Object.fromEntries(variables) : { ...process.env },
      posixly: config.lookup("/posixly")?.text === "1",
      usage: config.lookup("/help/usage")?.text,
      prefix: config.lookup("/help/prefix")?.text,
    },
  };
}

/** The script stands for the program, unless Node was given its code in an option. */
function processArguments(): string[] {
  const hasScript = !process.execArgv.some((option) => /^(?:-e|-p|-pe|--eval|--print)(?:=|$)/.test(option));
  return process.argv.slice(hasScript ? 1 : 0);
}

/** An array, or one value in which a zero byte ends each entry. */
function listOf(config: KeySet, name: string): string[] | undefined {
  const elements = [...config.below(name)].filter((key) => arrayIndex(key.name.baseName) !== undefined);
  if (elements.length > 0) return elements.map((key) => key.text);
  const key = config.lookup(name);
  if (!key) return undefined;
  const entries = (key.value instanceof Uint8Array ? new TextDecoder().decode(key.value) : key.text).split("\0");
  return entries.at(-1) === "" ? entries.slice(0, -1) : entries;
}
