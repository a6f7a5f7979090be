import { loadRecording } from "@elektra/kdb/internal";
import type { Command, Help } from "../command.js";
import { listForgotten } from "../history/forgetting.js";

export const help: Help = {
  summary: "Forget all recorded changes, without undoing them",
  examples: {
    "Start with an empty recording": "kdb record-reset",
  },
};

export const command: Command = {
  usage: "",
  options: ["dry-run"],

  async run(session) {
    if (session.options["dry-run"]) await listForgotten(session, () => true);
    else await (await loadRecording()).resetRecording(session.database);
  },
};
