import { ElektraError, ErrorCode } from "@elektra/core";
import { defineFilter, type Plugin } from "@elektra/core/plugin";
import { type Cipher, type Ciphertexts, encryptedValues, MARKS } from "./encrypted-values.js";
import { assertDecrypted, encryptionArguments, type Gpg, makeMessage, runGpg, statusOf } from "./gpg.js";
import { asLine, isMessage, messageOf } from "./message.js";

/** The label travels as the message's file name, which is encrypted with the data and which libelektra ignores. */
const LABEL_PREFIX = "elektra1-";

const cipher: Cipher<undefined> = {
  name: "gpgme",
  isCiphertext: isMessage,

  async seal(key, { data, isText, label }, context) {
    const { config, storage } = context;
    const asBytes = config.lookup("/gpgme/textmode")?.text === "0";
    const isArmoured = !asBytes && storage.holdsLines;
    const fileName = `--set-filename=${LABEL_PREFIX}${Buffer.from(label ?? []).toString("base64url")}`;
    const args = [...encryptionArguments(context), fileName, ...(isArmoured ? ["--armor"] : [])];
    const message = await makeMessage(context, args, data);
    key.value = asBytes ? message : isArmoured ? Buffer.from(message).toString() : asLine(message);
    if (!isText && storage.isDump) key.setMeta("gpg/binary", "1");
  },

  async open(key, context) {
    const message =
      messageOf(key.value) ??
      context.fail(ErrorCode.Syntactic, "is damaged, or was encrypted by a later version of gpgme");
    const result = await runGpg(context, ["--decrypt"], message);
    assertDecrypted(context, result);
    const [, , fileName = ""] = statusOf(result, "PLAINTEXT") ?? [];
    const hasLabel = fileName.startsWith(LABEL_PREFIX);
    return {
      data: result.output,
      isText: key.getMeta("gpg/binary") !== "1",
      label: hasLabel ? Buffer.from(fileName.slice(LABEL_PREFIX.length), "base64url") : undefined,
    };
  },
};

/** Encrypts single values, each as an OpenPGP message that gpg alone can read. */
const gpgme: Plugin = defineFilter<undefined, Ciphertexts>({
  name: "gpgme",
  description: "Encrypts single values as OpenPGP messages",
  provides: ["crypto"],
  before: ["null", "binary", "code", "iconv"],
  metadata: [...MARKS, "gpg/binary"],
  ...encryptedValues(cipher),

  async checkconf(config, { exec }) {
    // Without any option there is nothing to check. The first value that is to be encrypted asks for a key.
    if (config.size === 0) return;
    const fail: Gpg["fail"] = (code, reason) => {
      throw new ElektraError(code, `The mountpoint ${reason}`, { module: "gpgme" });
    };
    const gpg = { config, exec, fail };
    await makeMessage(gpg, encryptionArguments(gpg), new Uint8Array());
  },
});

export default gpgme;
