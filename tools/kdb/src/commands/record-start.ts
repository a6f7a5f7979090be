import { loadRecording } from "@elektra/kdb/internal";
import type { Command, Help } from "../command.js";

export const help: Help = {
  summary: "Record the changes below a name, so that they can be exported or undone",
  details: "NAME is / unless given. What was recorded before stays. Without root, it records your own changes.",
  examples: {
    "Record the changes of one application": "kdb record-start /sw/shop",
  },
};

export const command: Command = {
  usage: "[NAME]",
  options: ["user", "quiet"],

  async run(session, [text = "/"]) {
    const { user } = session.options;
    const { startRecording } = await loadRecording();
    const whose = await startRecording(session.database, session.writableName(text), user);
    if (whose === "user" && !user) session.output.say("Recording for this user only");
  },
};
