import { ElektraError, ErrorCode } from "@elektra/core";
import { definePlugin, type Plugin } from "@elektra/core/plugin";

/** Stands in where the mount table names no backend, so that those keys do not end up in another file. */
export const missing: Plugin = definePlugin({
  name: "missing",
  description: "Reports a mountpoint that has no backend",
  provides: ["missing"],
  placements: ["backend"],

  get(_keys, { parent }) {
    const reason = `The mountpoint ${parent.toString()} has no backend. Mount it again with kdb mount --force, or remove it with kdb umount`;
    throw new ElektraError(ErrorCode.Installation, reason, { module: "missing" });
  },
});
