import { ElektraError, ErrorCode } from "@elektra/core";
import { definePlugin, type PhaseContext, type Plugin } from "@elektra/core/plugin";
import { Gpg } from "@elektra/core/secrets";
import { type Envelope, unwrap, wrap } from "./envelope.js";
import { fingerprintsOf } from "./signatures.js";

function gpgFor(context: Pick<Gpg, "config" | "exec">, file?: string): Gpg {
  return new Gpg(context, (code, reason) => {
    throw new ElektraError(code, `The file ${reason}`, { module: "fcrypt", file });
  });
}

/** Its memo lets a file stay as it is for as long as its plain text does. */
type Context = PhaseContext<undefined, Envelope>;

async function open(context: Context): Promise<void> {
  const { source, memo } = context;
  if (!source.content) context.memo = undefined;
  else if (!memo || Buffer.compare(memo.stored, source.content) !== 0)
    context.memo = await unwrap(gpgFor(context, source.location), source.content);
  source.content = context.memo?.plain;
}

/** Encrypts and signs a whole file. The plain text exists in memory only. */
const fcrypt: Plugin = definePlugin<undefined, Envelope>({
  name: "fcrypt",
  description: "Encrypts and signs whole files with gpg",
  provides: ["filefilter", "sync"],
  // sync would put the plain text on disk.
  before: ["sync"],
  // libelektra needs just these in the mount table. It removes its temporary file in postgetstorage.
  placements: ["pregetstorage", "postgetstorage", "precommit"],

  async checkconf(config, { exec }) {
    // Whoever only looks at the plugin need not name a key.
    if (config.lookup("/module") && config.size === 1) return;
    const gpg = gpgFor({ config, exec });
    const signers = gpg.keyIds("sign/key");
    for (const id of signers) await fingerprintsOf(gpg, id);
    if (signers.length === 0 || gpg.keyIds("encrypt/key").length > 0) await gpg.encrypt(new Uint8Array());
  },

  async get(_keys, context) {
    context.source.secret = true;
    if (context.phase === "prestorage") await open(context);
  },

  async commit(_keys, context) {
    const { source, memo, warn } = context;
    source.secret = true;
    if (!source.content) return;
    const isUnchanged = memo && Buffer.compare(memo.plain, source.content) === 0;
    const envelope = isUnchanged ? memo : await wrap(gpgFor(context, source.location), source.content);
    if (memo?.isSigned && !envelope.isSigned) {
      const reason = "The file loses its signature. Mount it with sign/key to have it signed";
      warn(new ElektraError(ErrorCode.Installation, reason, { module: "fcrypt", file: source.location }));
    }
    context.memo = envelope;
    source.content = envelope.stored;
    await source.flush?.();
  },
});

export default fcrypt;
