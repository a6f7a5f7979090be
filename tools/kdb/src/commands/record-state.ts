import { type KeyChange, KeyName } from "@elektra/core";
import { loadRecording } from "@elektra/kdb/internal";
import type { Command, Help } from "../command.js";

const KINDS = ["Added", "Modified", "Removed"] as const;

function kindOf({ before, after }: KeyChange): (typeof KINDS)[number] {
  return before ? (after ? "Modified" : "Removed") : "Added";
}

export const help: Help = {
  summary: "Show whether changes are being recorded, and which keys they are about",
  details: "--verbose adds the file of each key.",
  examples: {
    "List the changed keys with their files": "kdb record-state -v",
  },
};

export const command: Command = {
  usage: "",
  options: ["json"],

  async run({ database, output, options }) {
    const { recordedChanges, recordedParents } = await loadRecording();
    const { system, user } = await recordedParents(await database.table());
    const changes = await recordedChanges(database);
    const lines = [
      ...(system ? [`Recording is active for ${system.toString()}`] : []),
      ...(user ? [`Recording is active for ${user.toString()}, for this user only`] : []),
      ...((system ?? user) ? [] : ["Recording is not enabled"]),
    ];
    const groups = KINDS.map((kind) => ({ kind, own: changes.filter((change) => kindOf(change) === kind) }));
    if (system ?? user ?? changes[0]) lines.push("", ...groups.map(({ kind, own }) => `${kind} ${own.length} key(s)`));
    if (changes.length > 0) lines.push("");
    const listed = groups.flatMap(({ kind, own }) =>
      own.map(({ name, location }) => `${kind} key ${name.toString()}${options.verbose ? ` in ${location}` : ""}`),
    );
    output.list([...lines, ...listed], {
      active: { system: system ?? null, user: user ?? null },
      changes: changes.map((change) => ({
        name: change.name,
        change: kindOf(change).toLowerCase(),
        file: change.location,
      })),
    });

    const foreign = await database.get({
      parents: [KeyName.parse("/elektra/record/session")],
      onBroken: () => undefined,
    });
    if (foreign.size > 0)
      output.complain(
        "libelektra has recorded further changes, below /elektra/record/session. Its own kdb shows and undoes them",
      );
  },
};
