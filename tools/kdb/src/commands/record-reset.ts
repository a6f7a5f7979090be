import { loadRecording } from "@elektra/kdb/internal";
import type { Command } from "../command.js";

export const command: Command = {
  usage: "",
  summary: "Forget all recorded changes, without undoing them",
  options: [],
  run: async ({ database }) => (await loadRecording()).resetRecording(database),
};
