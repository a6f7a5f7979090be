import { ElektraError, ErrorCode } from "@elektra/core";
import { defineFormat, definePlugin, type PhaseContext, type Plugin } from "@elektra/core/plugin";
import { read } from "./read.js";
import { write } from "./write.js";

const format = defineFormat({
  name: "augeas",
  description: "Any file that an Augeas lens describes",
  metadata: ["order"],
  wholeLines: true,
  read,
  write,
});

function refuseSecret({ source }: PhaseContext): void {
  if (!source.secret) return;
  const reason =
    "Augeas works on a temporary copy, which would put this secret file on disk. Mount it with another format";
  throw new ElektraError(ErrorCode.Installation, reason, { module: "augeas", file: source.location });
}

/** Any file that an Augeas lens describes. It runs the program augtool on a private copy. */
const augeas: Plugin = definePlugin<unknown, unknown>({
  ...format,
  get(keys, context) {
    refuseSecret(context);
    return format.get?.(keys, context);
  },
  set(keys, context) {
    refuseSecret(context);
    return format.set?.(keys, context);
  },
});

export default augeas;
