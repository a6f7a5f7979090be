import type { KeyName } from "@elektra/core";
import { loadRecording } from "@elektra/kdb/internal";
import type { Command } from "../command.js";

export const command: Command = {
  usage: "NAME",
  summary: "Forget the recorded change of a key, or with -r those at and below it",
  options: ["recursive"],

  async run(session, [text = ""]) {
    const parent = session.name(text);
    const matches = (name: KeyName): boolean =>
      parent.contains(name) && (session.options.recursive === true || !name.isBelow(parent));
    const count = await (await loadRecording()).forgetChanges(session.database, matches);
    if (count === 0) session.output.complain(`No change of ${parent.toString()} is recorded`);
  },
};
