import type { ElektraError } from "@elektra/core";
import type { Command, Help } from "../command.js";
import { EXIT, Failure } from "../exit.js";
import { FILE_OPTIONS } from "../options.js";

export const help: Help = {
  summary: "Report every fault of the keys at and below a name",
  details: [
    "It lists invalid and missing keys, files that cannot be read and specifications that contradict themselves,",
    "each with its file and line, and writes nothing. --force is accepted for libelektra's sake.",
    "With --file, NAME may be left out. Exits with 11 if there is a fault.",
  ].join("\n"),
  examples: {
    "Check an application's keys against its specification": "kdb validate /sw/shop",
    "Check that a file can be read": "kdb validate --file shop.json",
  },
};

export const command: Command = {
  usage: "[NAME]",
  options: ["force", "json", ...FILE_OPTIONS],

  async run(session, [text]) {
    const { output, options } = session;
    const name = session.nameOrRoot(text);
    const broken: ElektraError[] = [];
    session.requireFile();
    // What a format or a check of the whole file warns of is a fault too.
    const report = session.onWarning;
    session.onWarning = (warning): void => {
      if (warning.code.startsWith("C03")) broken.push(warning);
      else report(warning);
    };
    const reading = await output.during(`Checking ${name.toString()}`, () =>
      session.database.read({
        parents: [name],
        keepsFaults: true,
        onBroken: (error) => broken.push(error),
      }),
    );
    const faults = [...new Map([...broken, ...reading.faults].map((fault) => [fault.message, fault])).values()];
    faults.sort((a, b) => (a.file ?? "").localeCompare(b.file ?? "") || (a.line ?? 0) - (b.line ?? 0));
    if (options.json) {
      output.json(
        faults.map(({ message, code, module, key, file, line, column }) => ({
          message: message.split("\n")[0],
          code,
          module,
          key,
          file,
          line,
          column,
        })),
      );
    } else for (const { message } of faults) output.report(message);
    if (faults.length === 0) return;
    throw new Failure(
      EXIT.notFound,
      `${name.toString()} has ${faults.length} ${faults.length === 1 ? "fault" : "faults"}`,
    );
  },
};
