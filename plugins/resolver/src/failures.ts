import { ConflictError, ElektraError, ErrorCode } from "@elektra/core";

const DENIED = "Check the owner and mode of the file and its folder, or use a key in user:/";
const FULL = "Free some space and try again";

const EXPLANATIONS: Readonly<Record<string, string>> = {
  EACCES: `permission denied. ${DENIED}`,
  EPERM: `the operation is not permitted. ${DENIED}`,
  EROFS: "the file system is read-only. Remount it for writing, or use a key in user:/",
  ENOSPC: `the disk is full. ${FULL}`,
  EDQUOT: `the disk quota is used up. ${FULL}`,
  EFBIG: "it would exceed the limit on file size. Raise the limit (ulimit -f)",
  EISDIR: "it is a folder. Name a file",
  ENOTDIR: "a part of its path is not a folder",
  ELOOP: "its links form a loop",
};

export function codeOf(error: unknown): string {
  return (error as NodeJS.ErrnoException | undefined)?.code ?? "";
}

export function resourceError(reason: string, file: string, cause?: unknown): ElektraError {
  return new ElektraError(ErrorCode.Resource, reason, { module: "resolver", file, cause });
}

/** Turns a failed system call into an error that says what to do. */
export function ioError(
  action: "read" | "write" | "restore" | "clean up after",
  file: string,
  cause: unknown,
): ElektraError {
  if (cause instanceof ElektraError) return cause;
  return resourceError(
    `Could not ${action} the file: ${EXPLANATIONS[codeOf(cause)] ?? (cause as Error).message}`,
    file,
    cause,
  );
}

export function movedOn(file: string): ConflictError {
  return new ConflictError("The file changed after these keys were read. Get them again and repeat the change", {
    module: "resolver",
    file,
  });
}

/** Runs a step whose failure with one of `codes` is an answer, not a fault. */
export function unless<T>(codes: readonly string[], step: () => T): T | undefined {
  try {
    return step();
  } catch (error) {
    if (codes.includes(codeOf(error))) return undefined;
    throw error;
  }
}
