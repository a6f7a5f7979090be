import { changeAsJson, changeSummary } from "../change-display.js";
import type { Command, Help } from "../command.js";
import { FILE_OPTIONS } from "../options.js";
import { reportWarnings } from "../report.js";

export const help: Help = {
  summary: "Print the changes at and below a name as they happen",
  details: [
    "A line starts with + for a new key, - for a removed one and ~ for a changed one. --json prints one object a line.",
    "A file that cannot be read is a warning. It runs until it is interrupted; --verbose tells when it has begun.",
    "With --file, NAME may be left out.",
  ].join("\n"),
  examples: {
    "Follow the changes in every namespace": "kdb watch /sw/shop",
    "Follow those of a file, for a program to read": "kdb watch --file shop.json --json",
  },
};

export const command: Command = {
  usage: "[NAME]",
  options: ["json", ...FILE_OPTIONS],

  async run(session, [text]) {
    const { options, output } = session;
    const name = session.nameOrRoot(text);
    session.onWarning = (warning) => {
      reportWarnings(output, [warning]);
    };
    await new Promise<void>((resolve, reject) => {
      for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, resolve);
      session.database
        .watch({ parents: [name] }, ({ changes }) => {
          for (const change of changes)
            output.report(options.json ? JSON.stringify(changeAsJson(change)) : changeSummary(change));
          if (output.isClosed) resolve();
        })
        .then(() => {
          if (options.verbose) output.complain(`Watching ${name.toString()}`);
        }, reject);
    });
  },
};
