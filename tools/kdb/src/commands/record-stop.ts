import { loadRecording } from "@elektra/kdb/internal";
import type { Command, Help } from "../command.js";
import { Failure } from "../exit.js";

export const help: Help = {
  summary: "Stop recording changes",
  details: "What was recorded stays. Exits with 11 if a recording for all users goes on, which you may not stop.",
  examples: {
    "Stop, and keep what was recorded": "kdb record-stop",
  },
};

export const command: Command = {
  usage: "",
  options: ["user"],

  async run({ database, options }) {
    const { stopRecording } = await loadRecording();
    if (!(await stopRecording(database, options.user)) && !options.user)
      throw new Failure(11, "The recording for all users goes on. Stop it as root");
  },
};
