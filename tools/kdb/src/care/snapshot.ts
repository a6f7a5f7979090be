import { ElektraError } from "@elektra/core";
import type { Session } from "../session.js";
import { describeBackup, saveBackup } from "./backups.js";
import { chosen, mountedPlaces, type Place } from "./places.js";
import { type RawFile, type RawFiles, readRawFiles } from "./raw-files.js";

/** Reads all that a backup holds. What cannot be read is left out, and joins the session's errors. */
export async function readDatabaseFiles(session: Session, builtIn: readonly Place[]): Promise<RawFiles<Place>> {
  const { places, others } = await mountedPlaces(session).catch((error: unknown) => {
    if (!(error instanceof ElektraError)) throw error;
    session.errors.push(error);
    return { places: [], others: [] };
  });
  for (const name of others) session.output.complain(`Not saved, because it is not one whole file: ${name.toString()}`);
  const raw = await readRawFiles(session, [...chosen(session, builtIn), ...places]);
  session.errors.push(...raw.failures);
  return raw;
}

/** Makes a backup, and prints the command that restores it. */
export async function saveAndTell({ output }: Session, files: readonly RawFile[]): Promise<void> {
  const name = await output.during("Saving the backup", () => Promise.resolve(saveBackup(files)));
  output.value(`kdb restore ${name}`, describeBackup(name));
}
