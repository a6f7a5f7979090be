import { Key, KeySet } from "@elektra/core";
import type { Connection } from "./connection.js";
import { misconfigured } from "./settings.js";

const FOR_PROGRAMS = ["postgetstorage", "presetstorage"];
const FOR_FORMATS = ["getstorage", "setstorage"];
const FOR_SCRIPTS = [...FOR_PROGRAMS, ...FOR_FORMATS, "pregetstorage", "postsetstorage", "postcommit", "postrollback"];

/** What a script says when it is asked, as libelektra asks, by a get below system:/elektra/modules. */
async function declared(connection: Connection, contracts: readonly string[]): Promise<string | undefined> {
  for (const name of contracts) {
    const root = `system:/elektra/modules/${name}`;
    // A script that knows nothing of contracts may well fail here, since it is given no file.
    const keys = (await connection.ask("get", new Key(root), new KeySet()))?.keys;
    const placements = keys?.lookup(`${root}/infos/placements`)?.value;
    if (typeof placements === "string") return placements;
    if (keys?.lookup(`${root}/infos/provides`)?.value === "storage") return FOR_FORMATS.join(" ");
  }
  return undefined;
}

/** Where the child is called. */
export async function placementsOf(connection: Connection): Promise<string[]> {
  const { script, config, module, subject } = connection.settings;
  if (!script) return FOR_PROGRAMS;
  const text = config.lookup("/placements")?.text ?? (await declared(connection, script.contracts));
  const placements = (text ?? script.placements).trim().split(/\s+/);
  const unknown = placements.find((placement) => !FOR_SCRIPTS.includes(placement));
  if (unknown === undefined) return placements;
  throw misconfigured(module, `${subject} cannot be placed at "${unknown}". There are ${FOR_SCRIPTS.join(", ")}`);
}

export function isFormat(placements: readonly string[]): boolean {
  return FOR_FORMATS.some((placement) => placements.includes(placement));
}
