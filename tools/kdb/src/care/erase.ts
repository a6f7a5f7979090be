import { announce } from "../dry-run.js";
import type { Session } from "../session.js";
import { confirm } from "./confirm.js";
import { warnOfMasterPasswords } from "./master-passwords.js";
import { chosen, type Place } from "./places.js";
import { readAllRawFiles } from "./raw-files.js";

const ACTION = "remove these files for good";

/** Removes the files, after asking. They are not parsed, so this also clears away a broken one. */
export async function erase(session: Session, places: readonly Place[]): Promise<void> {
  const raw = await readAllRawFiles(session, chosen(session, places));
  const files = raw.files.filter(({ content }) => content?.length);
  const locations = files.map(({ location }) => location);
  if (session.options["dry-run"]) {
    announce(session.output, ACTION, locations);
    return;
  }
  await confirm(session, ACTION, locations);
  await warnOfMasterPasswords(session);
  await raw.replace(new Map(files.map((file) => [file, undefined])));
  for (const location of locations) session.output.explain(`Removed ${location}`);
}
