import { createInterface } from "node:readline";
import { Key, KeyName } from "@elektra/core";
import { bytesToText } from "@elektra/core/format";
import { isSecret } from "@elektra/core/plugin";
import { Workbench } from "../care/workbench.js";
import type { Command, Help } from "../command.js";
import { isTerminal } from "../descriptors.js";
import { EXIT, Failure } from "../exit.js";
import { reportError, reportWarnings } from "../report.js";
import type { Session } from "../session.js";

const HELP = [
  "kdbGet NAME           Read the keys below NAME into the key set",
  "kdbSet NAME           Store the keys below NAME, which must have been read",
  "keySetName NAME       Name the key",
  "keySetString TEXT     Give it a value",
  "keySetMeta NAME TEXT  Give it metadata",
  "keyClear              Start with a new key",
  "ksAppendKey           Put a copy of the key into the key set",
  "ksCut NAME            Take the keys below NAME out of the key set",
  "ksOutput              Print the key set",
].join("\n");

export const help: Help = {
  summary: "Work on a key and a key set, with one command for each line of the input",
  details: `${HELP}\n\nUnless the input is a terminal, the first error ends it.`,
  examples: {
    "Read a tree and print it": "printf '%s\\n' 'kdbGet user:/sw/shop' ksOutput | kdb shell",
  },
};

export const command: Command = {
  usage: "",
  options: [],

  async run(session) {
    const { output, options } = session;
    const isInteractive = isTerminal(0);
    const bench = new Workbench(session);
    // Read as UTF-8, a script in another encoding would silently lose its letters.
    if (!isInteractive) process.stdin.setEncoding("latin1");
    const lines = createInterface({ input: process.stdin, output: isInteractive ? process.stdout : undefined });
    const prompt = (): void => {
      if (isInteractive) lines.prompt();
      else output.write("> ");
    };
    try {
      prompt();
      for await (const line of lines) {
        const text = isInteractive ? line : bytesToText(Buffer.from(line, "latin1"));
        await perform(text, bench, session).catch((error: unknown) => {
          if (!isInteractive) throw error;
          reportError(output, error, "shell", options.debug);
        });
        reportWarnings(output, session.warnings.splice(0));
        prompt();
        if (output.isClosed) break;
      }
    } finally {
      lines.close();
    }
    output.write("\n");
  },
};

/** The first word, and all that follows the one space after it. */
function split(text: string): [word: string, rest: string] {
  const [, word = "", rest = ""] = /^\s*(\S*)\s?(.*)$/s.exec(text) ?? [];
  return [word, rest];
}

function describe(key: Key): string {
  const { name, value } = key;
  if (isSecret(key)) return `${name.toString()} secret`;
  return typeof value === "string"
    ? `${name.toString()} string: ${value}`
    : `${name.toString()} binary: ${value?.length ?? 0} bytes`;
}

async function perform(line: string, bench: Workbench, session: Session): Promise<void> {
  const { output } = session;
  const [word, rest] = split(line);
  if (word === "" || word.startsWith("#")) return;
  switch (word) {
    case "kdbGet":
      await bench.get(session.name(rest.trim()));
      // libelektra's number for a get that has read its sources.
      output.value("return value: 2");
      break;
    case "kdbSet":
      output.value(`return value: ${Number(await bench.set(session.name(rest.trim())))}`);
      break;
    case "keySetName":
      bench.key = bench.key.withName(KeyName.parse(rest.trim()));
      break;
    case "keySetString":
      bench.key.value = rest;
      break;
    case "keySetMeta": {
      const [name, text] = split(rest);
      if (name === "") throw new Failure(EXIT.arguments, "keySetMeta takes a name and a text");
      bench.key.setMeta(name, text);
      output.value(`Set meta ${name} to ${text}`);
      break;
    }
    case "keyClear":
      bench.key = new Key("/");
      break;
    case "ksAppendKey":
      bench.keys.append(bench.key.dup());
      break;
    case "ksCut":
      bench.keys.cut(session.name(rest.trim()));
      break;
    case "ksOutput":
      for (const key of bench.keys) output.report(describe(key));
      break;
    default:
      throw new Failure(EXIT.unknownCommand, `The shell has no command ${word}. It has these:\n${HELP}`);
  }
}
