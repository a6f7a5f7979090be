import { ElektraError, type ErrorCode, type ErrorDetails } from "../errors.js";
import { Key } from "../keys/key.js";
import type { KeyName } from "../names/key-name.js";

/** An error about one key, placed where that came from, or else in `details.file`. `reason` continues its name. */
export function keyError(code: ErrorCode, key: Key | KeyName, reason: string, details: ErrorDetails): ElektraError {
  const [name, origin] = key instanceof Key ? [key.name.toString(), key.origin] : [key.toString()];
  return new ElektraError(code, `${name} ${reason}`, { ...details, key: name, ...origin });
}
