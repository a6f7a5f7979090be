import { ElektraError } from "@elektra/core";
import type { Session } from "../session.js";
import { BUILT_IN_FILES, chosen, mountedPlaces, type Place } from "./places.js";
import { type RawFiles, readRawFiles } from "./raw-files.js";

/** Reads all that a backup holds. What cannot be read is left out, and joins the session's errors. */
export async function readDatabaseFiles(session: Session): Promise<RawFiles<Place>> {
  const { places, others } = await mountedPlaces(session).catch((error: unknown) => {
    if (!(error instanceof ElektraError)) throw error;
    session.errors.push(error);
    return { places: [], others: [] };
  });
  for (const name of others) session.output.complain(`Not saved, because it is not one whole file: ${name.toString()}`);
  const raw = await readRawFiles(session, [...chosen(session, BUILT_IN_FILES), ...places]);
  session.errors.push(...raw.failures);
  return raw;
}
