import { ErrorCode, type KeySet } from "@elektra/core";
import type { PluginContext } from "@elektra/core/plugin";

/** What it takes to run gpg on behalf of one key or file. */
export interface Gpg extends Pick<PluginContext, "config" | "exec"> {
  /** `reason` continues the name of that key or file. */
  readonly fail: (code: ErrorCode, reason: string) => never;
}

export interface GpgResult {
  readonly code: number;
  readonly output: Uint8Array;
  /** The lines of gpg's status protocol, as words. */
  readonly status: readonly (readonly string[])[];
  /** Its last line for humans. It may quote a message that was to be read, so it is shown for other work only. */
  readonly complaint: string;
}

const STATUS = "[GNUPG:] ";
/** Long enough to type a passphrase. */
const TIMEOUT_MS = 120_000;
/** Whatever gpg.conf says, data goes through the pipes alone, to no further recipient, and no server is asked. */
const OPTIONS = [
  ...["--batch", "--no-tty", "--no-verbose", "--status-fd=2", "--output=-", "--no-use-embedded-filename"],
  ...["--no-encrypt-to", "--no-auto-key-retrieve", "--disable-dirmngr"],
];

export async function runGpg(gpg: Gpg, args: readonly string[], input?: Uint8Array): Promise<GpgResult> {
  const program = gpg.config.lookup("/gpg/bin")?.text ?? "gpg";
  if (!/^(?:[^\\/]+$|[\\/]|[A-Za-z]:)/.test(program))
    gpg.fail(ErrorCode.Installation, "needs the option gpg/bin to be an absolute path, or the name of a program");
  const options = { input, timeout: TIMEOUT_MS, install: "the package gnupg" };
  const { code, stdout, stderr } = await gpg.exec(program, [...OPTIONS, ...args], options);
  const lines = stderr.split(/\r?\n/).filter((line) => line !== "");
  return {
    code,
    // A copy, because a Buffer may share its memory with others.
    output: new Uint8Array(stdout),
    status: lines.filter((line) => line.startsWith(STATUS)).map((line) => line.slice(STATUS.length).split(" ")),
    complaint: lines.findLast((line) => !line.startsWith(STATUS)) ?? `gpg exited with ${code}`,
  };
}

/** The arguments of the first status line with this keyword. */
export function statusOf({ status }: GpgResult, keyword: string): readonly string[] | undefined {
  return status.find(([first]) => first === keyword)?.slice(1);
}

/** The keys that an option such as `encrypt/key` and its elements name. */
export function keyIds(config: KeySet, option: string): string[] {
  const ids = Array.from(config.below(`/${option}`), ({ name }) => config.lookup(name.withNamespace("cascading")));
  return [...new Set(ids.flatMap((key) => (key?.text ? [key.text] : [])))];
}

/** The arguments that encrypt for the keys of `encrypt/key`. */
export function encryptionArguments({ config, fail }: Gpg): string[] {
  const recipients = keyIds(config, "encrypt/key");
  if (recipients.length === 0)
    fail(ErrorCode.Installation, "has no recipient. Mount with encrypt/key=FINGERPRINT; gpg --list-keys shows them");
  return ["--encrypt", ...recipients.map((id) => `--recipient=${id}`)];
}

/** Encrypts, signs or both, as `args` say. */
export async function makeMessage(gpg: Gpg, args: readonly string[], plain: Uint8Array): Promise<Uint8Array> {
  const result = await runGpg(gpg, ["--no-armor", "--no-textmode", ...args], plain);
  if (result.code === 0) return result.output;
  const [, ...recipient] = statusOf(result, "INV_RECP") ?? [];
  const [, ...signer] = statusOf(result, "INV_SGNR") ?? [];
  if (recipient.length > 0) {
    const remedy = "Import it, and see that it is trusted (gpg --lsign-key) and has not expired";
    gpg.fail(ErrorCode.Installation, `cannot be encrypted for the key ${recipient.join(" ")}. ${remedy}`);
  }
  if (signer.length > 0)
    gpg.fail(ErrorCode.Installation, `cannot be signed: gpg has no usable secret key for ${signer.join(" ")}`);
  return gpg.fail(ErrorCode.Resource, `cannot be encrypted or signed (${result.complaint})`);
}

/** Whether the message was encrypted, and has passed its integrity check. */
export function wasEncrypted(result: GpgResult): boolean {
  return ["DECRYPTION_OKAY", "GOODMDC"].every((keyword) => statusOf(result, keyword));
}

/** Fails for a message that gpg could not read in full. It prints what it has decrypted even then. */
export function assertIntact({ fail }: Gpg, result: GpgResult): void {
  if (result.code === 0 && statusOf(result, "PLAINTEXT")) return;
  if (!statusOf(result, "DECRYPTION_INFO")) {
    if (result.status.some(([keyword, step]) => keyword === "ERROR" && step === "pkdecrypt_failed")) {
      const causes = "Either gpg-agent did not get its passphrase, or the data was altered";
      fail(ErrorCode.Resource, `cannot be decrypted, although its secret key is there. ${causes}`);
    }
    const lacking = result.status.flatMap(([keyword, id]) => (keyword === "NO_SECKEY" ? [id] : []));
    if (lacking.length > 0) {
      const remedy = "Import it, or point GNUPGHOME at its keyring";
      fail(ErrorCode.Resource, `cannot be decrypted without the secret key ${lacking.join(" or ")}. ${remedy}`);
    }
  }
  if (result.status.length === 0) fail(ErrorCode.Resource, "cannot be read, because gpg does not work. Try gpg -K");
  fail(ErrorCode.Syntactic, "is damaged or was altered, so gpg cannot read it. Restore it from a backup");
}

/** Fails unless gpg has read an intact message that was encrypted. */
export function assertDecrypted(gpg: Gpg, result: GpgResult): void {
  assertIntact(gpg, result);
  if (!wasEncrypted(result)) gpg.fail(ErrorCode.Syntactic, "is an OpenPGP message, but not an encrypted one");
}
