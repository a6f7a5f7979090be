import type { KeyName } from "@elektra/core";
import { loadRecording } from "@elektra/kdb/internal";
import type { Command, Help } from "../command.js";
import { listForgotten } from "../history/forgetting.js";

export const help: Help = {
  summary: "Forget the recorded change of a key, or with -r those at and below it",
  examples: {
    "Keep a change out of the export and the undo": "kdb record-rm user:/sw/shop/port",
  },
};

export const command: Command = {
  usage: "NAME",
  options: ["recursive", "dry-run"],

  async run(session, [text = ""]) {
    const parent = session.name(text);
    const matches = (name: KeyName): boolean =>
      parent.contains(name) && (session.options.recursive === true || !name.isBelow(parent));
    const count = session.options["dry-run"]
      ? await listForgotten(session, matches)
      : await (await loadRecording()).forgetChanges(session.database, matches);
    if (count === 0) session.output.complain(`No change of ${parent.toString()} is recorded`);
  },
};
