import { ElektraError } from "@elektra/core";
import type { Session } from "../session.js";

/** Tells a user who may not write the system's files of the way to leave them out. */
export function suggestUser({ options }: Session, error: unknown): never {
  const isDenied =
    error instanceof ElektraError && (error.cause as NodeJS.ErrnoException | undefined)?.code === "EACCES";
  if (isDenied && !options.user) error.message += "\n  Nothing was changed. --user keeps to your own keys and mounts";
  throw error;
}
