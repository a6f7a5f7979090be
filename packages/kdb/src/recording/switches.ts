import { KeyName } from "@elektra/core";
import { readOnlyKeys } from "@elektra/core/internal";
import { RECORD_SWITCHES } from "../builtin/mountpoints.js";
import type { MountTable } from "../mounts/table.js";
import type { Part } from "../operations/commit.js";
import type { Environment } from "../plugins/host.js";
import type { Recording } from "./recording.js";

const OWN_KEYS = KeyName.parse("/elektra/record");

/** The names below which changes are recorded: for everyone, and for this user. */
export async function recordedParents(table: MountTable): Promise<{ system?: KeyName; user?: KeyName }> {
  const mount = table.ownerOf(RECORD_SWITCHES.user);
  // A database of one file has no such mountpoint, though its root may be above the name.
  const own = mount?.name.equals(RECORD_SWITCHES.user.parent()) ? (await mount.load()).keys : [];
  const [system, user] = [
    table.settings.lookup(RECORD_SWITCHES.system),
    readOnlyKeys(own).lookup(RECORD_SWITCHES.user),
  ].map((key) => key && nameIn(key.text));
  return { system, user };
}

/** A switch that was set by hand to something else records everything, which loses nothing. */
function nameIn(text: string): KeyName {
  try {
    return KeyName.parse(text);
  } catch {
    return KeyName.of("cascading");
  }
}

/** Undefined if the set changes nothing that is recorded. Only otherwise is the code for it loaded. */
export async function recordingOf(
  parts: readonly Part[],
  table: MountTable,
  environment: Environment,
): Promise<Recording | undefined> {
  const { system, user } = await recordedParents(table);
  const covers = (name: KeyName): boolean =>
    [system, user].some((parent) => parent?.contains(name)) && !OWN_KEYS.contains(name);
  if (!(system ?? user) || !parts.some(({ changes }) => changes.some(({ name }) => covers(name)))) return undefined;
  const { Recording } = await import("./recording.js");
  return new Recording(environment, covers);
}
