import { ElektraError, ErrorCode } from "@elektra/core";
import type { Session } from "../session.js";

/**
 * A mountpoint of the plugin crypto has the only copy of what its values are encrypted with. That is encrypted itself,
 * so it is shown before all mountpoints are removed, as kdb umount does for one.
 */
export async function warnOfMasterPasswords({ database, options, warnings }: Session): Promise<void> {
  // A table that cannot be read is a reason to reset.
  const table = await database.table().catch(() => undefined);
  for (const { name, root, keys } of table?.entries ?? []) {
    if (options.user && root.namespace !== "user") continue;
    for (const { text } of keys.filter((key) => key.name.toString().endsWith("/crypto/masterpassword"))) {
      const reason = `The encrypted values of ${name.toString()} can be read only by a mount with the option crypto/masterpassword=${text}`;
      warnings.push(new ElektraError(ErrorCode.Installation, `${reason}\n  Keep this line`, { module: "kdb" }));
    }
  }
}
