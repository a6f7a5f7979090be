import type { Key, KeyChange } from "@elektra/core";
import { isSecret } from "@elektra/core/plugin";
import type { Command } from "../command.js";
import { keyAsJson, quoted } from "../key-display.js";
import { FILE_OPTIONS } from "../options.js";
import { reportWarnings } from "../report.js";

export const command: Command = {
  usage: "NAME",
  summary: "Print the changes at and below a name as they happen",
  details: [
    "A line starts with + for a new key, - for a removed one and ~ for a changed one. --json prints one object a line.",
    "A file that cannot be read is a warning. It runs until it is interrupted; --verbose tells when it has begun.",
  ].join("\n"),
  options: ["json", ...FILE_OPTIONS],

  async run(session, [text = ""]) {
    const { options, output } = session;
    const name = session.name(text);
    session.onWarning = (warning) => {
      reportWarnings(output, [warning]);
    };
    await new Promise<void>((resolve, reject) => {
      for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, resolve);
      session.database
        .watch({ parents: [name] }, ({ changes }) => {
          for (const change of changes) output.report(options.json ? asJson(change) : asLine(change));
          if (output.isClosed) resolve();
        })
        .then(() => {
          if (options.verbose) output.complain(`Watching ${name.toString()}`);
        }, reject);
    });
  },
};

function asLine({ name, before, after }: KeyChange): string {
  if (!after) return `- ${name.toString()}`;
  const assignment = `${name.toString()} = ${quoted(after)}`;
  if (!before) return `+ ${assignment}`;
  if (isSecret(before) || isSecret(after)) return `~ ${name.toString()} = [secret]`;
  return `~ ${assignment} (${quoted(before) === quoted(after) ? "its metadata changed" : `was ${quoted(before)}`})`;
}

function asJson({ name, before, after }: KeyChange): string {
  const isMasked = [before, after].some((key) => key && isSecret(key));
  const side = (key: Key | undefined): object | null =>
    key ? (isMasked ? { name, value: "[secret]", origin: key.origin ?? null } : keyAsJson(key)) : null;
  return JSON.stringify({ name, before: side(before), after: side(after) });
}
