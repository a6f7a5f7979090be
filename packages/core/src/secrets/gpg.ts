import { ErrorCode, type KeySet } from "@elektra/core";
import type { PluginContext } from "@elektra/core/plugin";

/** How a run of gpg ended. */
export interface GpgResult {
  /** The exit code. */
  readonly code: number;
  /** The standard output. */
  readonly output: Uint8Array;
  /** The lines of gpg's status protocol, as words. */
  readonly status: readonly (readonly string[])[];
  /** The arguments of the first status line with this keyword. */
  readonly statusOf: (keyword: string) => readonly string[] | undefined;
  /** The message that it has read was encrypted, and has passed its integrity check. */
  readonly wasEncrypted: boolean;
}

const STATUS = "[GNUPG:] ";
/** Long enough to type a passphrase. */
const TIMEOUT_MS = 120_000;
/** Whatever gpg.conf says, data goes through the pipes alone, to no further recipient, and no server is asked. */
const OPTIONS = [
  ...["--batch", "--no-tty", "--no-verbose", "--status-fd=2", "--output=-", "--no-use-embedded-filename"],
  ...["--no-encrypt-to", "--no-auto-key-retrieve", "--disable-dirmngr"],
];

/** Runs GnuPG on behalf of one key or file, as the options `gpg/bin` and `encrypt/key` say. */
export class Gpg {
  /** The plugin's configuration, which may name the program in `gpg/bin`. */
  readonly config: KeySet;
  /** Runs the program. */
  readonly exec: PluginContext["exec"];
  /** Throws. `reason` continues the name of that key or file. */
  readonly fail: (code: ErrorCode, reason: string) => never;

  constructor({ config, exec }: Pick<PluginContext, "config" | "exec">, fail: Gpg["fail"]) {
    this.config = config;
    this.fail = fail;
    this.exec = exec;
  }

  /** The keys that an option such as `encrypt/key` and its elements name. */
  keyIds(option: string): string[] {
    const { config } = this;
    const ids = Array.from(config.below(`/${option}`), ({ name }) => config.lookup(name.withNamespace("cascading")));
    return [...new Set(ids.flatMap((key) => (key?.text ? [key.text] : [])))];
  }

  /** Does not fail for gpg's exit code. */
  run(args: readonly string[], input?: Uint8Array): Promise<GpgResult> {
    return this.#run(args, input);
  }

  /** `complaint` is its last line for humans. That may quote a message which was to be read. */
  async #run(args: readonly string[], input?: Uint8Array): Promise<GpgResult & { complaint: string }> {
    const program = this.config.lookup("/gpg/bin")?.text ?? "gpg";
    if (!/^(?:[^\\/]+$|[\\/]|[A-Za-z]:)/.test(program))
      this.fail(ErrorCode.Installation, "needs the option gpg/bin to be an absolute path, or the name of a program");
    const options = { input, timeout: TIMEOUT_MS, install: "the package gnupg" };
    const { code, stdout, stderr } = await this.exec(program, [...OPTIONS, ...args], options);
    const lines = stderr.split(/\r?\n/).filter((line) => line !== "");
    const status = lines.filter((line) => line.startsWith(STATUS)).map((line) => line.slice(STATUS.length).split(" "));
    const statusOf = (keyword: string): string[] | undefined => status.find(([first]) => first === keyword)?.slice(1);
    return {
      code,
      // A copy, because a Buffer may share its memory with others.
      output: new Uint8Array(stdout),
      status,
      statusOf,
      wasEncrypted: ["DECRYPTION_OKAY", "GOODMDC"].every(statusOf),
      complaint: lines.findLast((line) => !line.startsWith(STATUS)) ?? `gpg exited with ${code}`,
    };
  }

  /** Makes a message for the keys of `encrypt/key`. `args` may ask for more, such as `--armor` or `--sign`. */
  async encrypt(plain: Uint8Array, args: readonly string[] = []): Promise<Uint8Array> {
    const recipients = this.keyIds("encrypt/key").map((id) => `--recipient=${id}`);
    if (recipients.length === 0)
      this.fail(
        ErrorCode.Installation,
        "has no recipient. Mount with encrypt/key=FINGERPRINT; gpg --list-keys shows them",
      );
    return this.makeMessage(plain, ["--encrypt", ...recipients, ...args]);
  }

  /** Makes the message that `args` ask for, such as one that is only signed. */
  async makeMessage(plain: Uint8Array, args: readonly string[]): Promise<Uint8Array> {
    const result = await this.#run(["--no-armor", "--no-textmode", ...args], plain);
    if (result.code === 0) return result.output;
    const [, ...recipient] = result.statusOf("INV_RECP") ?? [];
    const [, ...signer] = result.statusOf("INV_SGNR") ?? [];
    if (recipient.length > 0) {
      const remedy = "Import it, and see that it is trusted (gpg --lsign-key) and has not expired";
      this.fail(ErrorCode.Installation, `cannot be encrypted for the key ${recipient.join(" ")}. ${remedy}`);
    }
    if (signer.length > 0)
      this.fail(ErrorCode.Installation, `cannot be signed: gpg has no usable secret key for ${signer.join(" ")}`);
    return this.fail(ErrorCode.Resource, `cannot be encrypted or signed (${result.complaint})`);
  }

  /** Fails for a message that gpg could not read in full. It prints what it has decrypted even then. */
  assertIntact(result: GpgResult): void {
    if (result.code === 0 && result.statusOf("PLAINTEXT")) return;
    if (!result.statusOf("DECRYPTION_INFO")) {
      if (result.status.some(([keyword, step]) => keyword === "ERROR" && step === "pkdecrypt_failed")) {
        const causes = "Either gpg-agent did not get its passphrase, or the data was altered";
        this.fail(ErrorCode.Resource, `cannot be decrypted, although its secret key is there. ${causes}`);
      }
      const lacking = result.status.flatMap(([keyword, id]) => (keyword === "NO_SECKEY" ? [id] : []));
      if (lacking.length > 0) {
        const remedy = "Import it, or point GNUPGHOME at its keyring";
        this.fail(ErrorCode.Resource, `cannot be decrypted without the secret key ${lacking.join(" or ")}. ${remedy}`);
      }
    }
    if (result.status.length === 0)
      this.fail(ErrorCode.Resource, "cannot be read, because gpg does not work. Try gpg -K");
    this.fail(ErrorCode.Syntactic, "is damaged or was altered, so gpg cannot read it. Restore it from a backup");
  }

  /** Fails unless gpg has read an intact message that was encrypted. */
  assertDecrypted(result: GpgResult): void {
    this.assertIntact(result);
    if (!result.wasEncrypted) this.fail(ErrorCode.Syntactic, "is an OpenPGP message, but not an encrypted one");
  }
}
