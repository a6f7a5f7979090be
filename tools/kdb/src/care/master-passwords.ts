import { warnOfMasterPassword } from "@elektra/kdb/internal";
import type { Session } from "../session.js";

/** Shows the master passwords of the plugin crypto before all mountpoints are removed, as kdb umount does for one. */
export async function warnOfMasterPasswords({ database, options }: Session): Promise<void> {
  // A table that cannot be read is a reason to reset.
  const table = await database.table().catch(() => undefined);
  for (const { name, root, keys } of table?.entries ?? [])
    if (!options.user || root.namespace === "user") warnOfMasterPassword(name, keys, database);
}
