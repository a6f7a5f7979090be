import { ElektraError, ErrorCode } from "@elektra/core";

/** The native addon, which only a commit or a hub needs. */
export function loadZeromq(): Promise<typeof import("zeromq")> {
  return import("zeromq").catch((cause: unknown) => {
    const reason = `The package zeromq does not load: ${(cause as Error).message}. Install it again on this machine`;
    throw new ElektraError(ErrorCode.Installation, reason, { module: "zeromqsend", cause });
  });
}
