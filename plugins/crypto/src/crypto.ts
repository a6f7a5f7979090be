import { ElektraError, ErrorCode, Key } from "@elektra/core";
import type { Plugin } from "@elektra/core/plugin";
import { type CipherContext, defineCipher, Gpg, type Plaintext } from "@elektra/core/secrets";
import { CURRENT, type KnownMaster, makeMasterPassword, PREVIOUS, readMaster } from "./master.js";

/** The master passwords, by option. Each is decrypted when the first value needs it. */
type State = Map<string, KnownMaster>;

const BYTES_PREFIX = Buffer.from("#!crypto");
const TEXT_PREFIX = "crypto:v1:";
const EXPOSED = "libelektra has left its master password unencrypted in the mount table";
const RENEW = `Mount it again with --force and ${PREVIOUS} set to its ${CURRENT}`;

async function masterOf(option: string, context: CipherContext<State>): Promise<KnownMaster> {
  const known = context.state.get(option);
  if (known) return known;
  const master = await readMaster(new Gpg(context, context.fail), option);
  context.state.set(option, master);
  if (master.isExposed && option === CURRENT) {
    const reason = `Anyone can decrypt this file, because ${EXPOSED}. ${RENEW}`;
    context.warn(new ElektraError(ErrorCode.Installation, reason, { module: "crypto", file: context.source.location }));
  }
  return master;
}

async function readPayload(payload: Buffer, context: CipherContext<State>): Promise<Plaintext> {
  const { openPayload } = await import("./payload.js");
  for (const option of context.config.lookup(`/${PREVIOUS}`) ? [CURRENT, PREVIOUS] : [CURRENT]) {
    const plain = await openPayload(payload, await masterOf(option, context));
    if (plain) return { ...plain, isStale: option === PREVIOUS };
  }
  const remedy = `Restore the value, or mount with the ${CURRENT} and crypto/iterations that it had`;
  return context.fail(ErrorCode.Syntactic, `was altered, or has another master password. ${remedy}`);
}

/** Encrypts single values with a master password, which the mount table holds encrypted by gpg. */
const crypto: Plugin = defineCipher<State>({
  name: "crypto",
  description: "Encrypts single values with a master password that gpg protects",
  open: () => new Map(),

  isCiphertext: (value) =>
    value instanceof Uint8Array
      ? BYTES_PREFIX.equals(value.subarray(0, BYTES_PREFIX.length))
      : /^crypto:v\d+:/.test(value ?? ""),

  async encrypt(key, plain, context) {
    const master = await masterOf(CURRENT, context);
    if (master.isExposed) context.fail(ErrorCode.Installation, `cannot be encrypted, because ${EXPOSED}. ${RENEW}`);
    const payload = await (await import("./payload.js")).sealPayload(plain, master);
    key.value = context.holds("bytes") ? new Uint8Array(payload) : TEXT_PREFIX + payload.toString("base64");
  },

  async decrypt({ value }, context) {
    const isText = typeof value === "string";
    const payload = isText ? Buffer.from(value.slice(TEXT_PREFIX.length), "base64") : Buffer.from(value ?? []);
    // Node passes over whatever is not Base64.
    if (isText && value !== TEXT_PREFIX + payload.toString("base64"))
      context.fail(ErrorCode.Syntactic, "is damaged, or was encrypted by a later version of crypto");
    return readPayload(payload, context);
  },

  async checkconf(config, { exec }) {
    // Whoever only looks at the plugin need not name a key.
    if (config.lookup("/module") && config.size === 1) return;
    const gpg = new Gpg({ config, exec }, (code, reason) => {
      throw new ElektraError(code, `The mountpoint ${reason}`, { module: "crypto" });
    });
    for (const option of [CURRENT, PREVIOUS]) if (config.lookup(`/${option}`)) await readMaster(gpg, option);
    if (!config.lookup(`/${CURRENT}`)) config.append(new Key(`dir:/${CURRENT}`, await makeMasterPassword(gpg)));
  },
});

export default crypto;
