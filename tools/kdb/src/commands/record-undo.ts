import { loadRecording } from "@elektra/kdb/internal";
import type { Command, Help } from "../command.js";
import { Failure } from "../exit.js";

const NOT_UNDONE = 11;

export const help: Help = {
  summary: "Undo the recorded changes, or those below a name",
  details: [
    "If someone has changed one of the keys since, nothing is undone unless --force is given.",
    "Exits with 11 then, and also if changes remain because their file is not mounted here.",
  ].join("\n"),
  examples: {
    "See what an undo would change": "kdb record-undo --dry-run",
    "Undo the changes of one application": "kdb record-undo /sw/shop",
  },
};

export const command: Command = {
  usage: "[NAME]",
  options: ["force", "dry-run"],

  async run(session, [text = "/"]) {
    const { force, "dry-run": dryRun } = session.options;
    const parent = session.name(text);
    const { recordedChanges, undo, UndoRefusal } = await loadRecording();
    const written = await session.output
      .during("Undoing", () => undo(session.database, parent, { force, dryRun }))
      .catch((error: unknown) => {
        throw error instanceof UndoRefusal ? new Failure(NOT_UNDONE, error.message) : error;
      });
    await session.showDryRun(written);
    const left = dryRun ? [] : (await recordedChanges(session.database)).filter(({ name }) => parent.contains(name));
    if (left.length === 0) return;
    const lines = left.map(({ name, location }) => `  ${name.toString()} in ${location}`);
    const reason = "These changes remain. Undo them where their files are mounted, or forget them with kdb record-rm:";
    throw new Failure(NOT_UNDONE, [reason, ...lines].join("\n"));
  },
};
