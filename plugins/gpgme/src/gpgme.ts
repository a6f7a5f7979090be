import { ElektraError, ErrorCode } from "@elektra/core";
import type { Plugin } from "@elektra/core/plugin";
import { defineCipher, Gpg } from "@elektra/core/secrets";
import { asLine, isMessage, messageOf } from "./message.js";

/** The label travels as the message's file name, which is encrypted with the data and which libelektra ignores. */
const LABEL_PREFIX = "elektra1-";

/** Encrypts single values, each as an OpenPGP message that gpg alone can read. */
const gpgme: Plugin = defineCipher({
  name: "gpgme",
  description: "Encrypts single values as OpenPGP messages",
  metadata: ["gpg/binary"],
  isCiphertext: isMessage,

  async encrypt(key, { data, isText, label }, context) {
    const { config, holds, fail } = context;
    const asBytes = config.lookup("/gpgme/textmode")?.text === "0";
    const isArmoured = !asBytes && holds("lines");
    const fileName = `--set-filename=${LABEL_PREFIX}${Buffer.from(label ?? []).toString("base64url")}`;
    const message = await new Gpg(context, fail).encrypt(data, [fileName, ...(isArmoured ? ["--armor"] : [])]);
    key.value = asBytes ? message : isArmoured ? Buffer.from(message).toString() : asLine(message);
    if (!isText && holds("anything")) key.setMeta("gpg/binary", "1");
  },

  async decrypt(key, context) {
    const message =
      messageOf(key.value) ??
      context.fail(ErrorCode.Syntactic, "is damaged, or was encrypted by a later version of gpgme");
    const gpg = new Gpg(context, context.fail);
    const result = await gpg.run(["--decrypt"], message);
    gpg.assertDecrypted(result);
    const [, , fileName = ""] = result.statusOf("PLAINTEXT") ?? [];
    const hasLabel = fileName.startsWith(LABEL_PREFIX);
    return {
      data: result.output,
      isText: key.getMeta("gpg/binary") !== "1",
      label: hasLabel ? Buffer.from(fileName.slice(LABEL_PREFIX.length), "base64url") : undefined,
    };
  },

  async checkconf(config, { exec }) {
    // Whoever only looks at the plugin need not name a key.
    if (config.lookup("/module") && config.size === 1) return;
    const gpg = new Gpg({ config, exec }, (code, reason) => {
      throw new ElektraError(code, `The mountpoint ${reason}`, { module: "gpgme" });
    });
    await gpg.encrypt(new Uint8Array());
  },
});

export default gpgme;
