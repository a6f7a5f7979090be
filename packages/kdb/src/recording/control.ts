import { Key, type KeyChange, type KeyName } from "@elektra/core";
import { RECORD_SWITCHES } from "../builtin/mountpoints.js";
import type { Database } from "../database.js";
import { isDenied } from "../mounts/edit-table.js";
import { Log } from "./log.js";
import { LOG_ROOT, SourceLog } from "./source-log.js";
import { recordedParents } from "./switches.js";

export { isSecretChange } from "./source-log.js";
export { recordedParents } from "./switches.js";
export { undo, UndoRefusal } from "./undo.js";

/** The net change of one key. Of a secret key it tells only whether it existed. */
export interface RecordedChange extends KeyChange {
  readonly location: string;
}

async function setSwitch(database: Database, name: KeyName, parent: KeyName | undefined): Promise<void> {
  await database.update({ parents: [name], exact: true }, (keys) =>
    parent ? keys.append(new Key(name, parent.toString())) : keys.remove(name),
  );
}

/** Records for everyone, or for this user alone if asked to, or if the system's keys may not be written. */
export async function startRecording(database: Database, parent: KeyName, user = false): Promise<"system" | "user"> {
  // A log that cannot be written would make every recorded set fail.
  await (await Log.of(database.environment)).update((keys) => keys.lookup(LOG_ROOT) ?? keys.append(new Key(LOG_ROOT)));
  try {
    if (!user) {
      await setSwitch(database, RECORD_SWITCHES.system, parent);
      await setSwitch(database, RECORD_SWITCHES.user, undefined);
      return "system";
    }
  } catch (error) {
    if (!isDenied(error)) throw error;
  }
  await setSwitch(database, RECORD_SWITCHES.user, parent);
  return "user";
}

/** Tells whether recording has ended. The one for everyone goes on unless this user may end it. */
export async function stopRecording(database: Database, user = false): Promise<boolean> {
  await setSwitch(database, RECORD_SWITCHES.user, undefined);
  try {
    if (!user) await setSwitch(database, RECORD_SWITCHES.system, undefined);
  } catch (error) {
    if (!isDenied(error)) throw error;
  }
  return !(await recordedParents(await database.table())).system;
}

/** In the order of their names. */
export async function recordedChanges(database: Database): Promise<RecordedChange[]> {
  return SourceLog.allIn(await (await Log.of(database.environment)).read())
    .flatMap((source) => source.changes().map((change) => ({ ...change, location: source.location })))
    .sort((a, b) => a.name.compare(b.name));
}

/** Takes changes off the record, and with them the bytes of their files. Returns their number. */
export async function forgetChanges(database: Database, matches: (name: KeyName) => boolean): Promise<number> {
  const forget = (source: SourceLog): number => {
    const chosen = source.changes().filter(({ name }) => matches(name));
    for (const { name } of chosen) source.forget(name);
    if (chosen.length > 0) source.patch = undefined;
    source.tidy();
    return chosen.length;
  };
  const log = await Log.of(database.environment);
  return log.update((keys) => SourceLog.allIn(keys).reduce((count, source) => count + forget(source), 0));
}

export async function resetRecording(database: Database): Promise<void> {
  const log = await Log.of(database.environment);
  await log.update((keys) => keys.cut(LOG_ROOT));
}
