import type { KeyName } from "@elektra/core";
import { loadRecording } from "@elektra/kdb/internal";
import { announce } from "../dry-run.js";
import type { Session } from "../session.js";

/** The dry run of taking changes off the record. Returns their number. */
export async function listForgotten(
  { database, output }: Session,
  matches: (name: KeyName) => boolean,
): Promise<number> {
  const changes = await (await loadRecording()).recordedChanges(database);
  const names = changes.map(({ name }) => name).filter(matches);
  announce(output, "forget the changes of these keys", names.map(String));
  return names.length;
}
