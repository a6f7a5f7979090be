import { ErrorCode } from "@elektra/core";
import { Gpg } from "@elektra/core/secrets";
import type { Master } from "./payload.js";

export const CURRENT = "crypto/masterpassword";
/** The master password of an earlier mount, whose values are still read. */
export const PREVIOUS = "crypto/previous";

export interface KnownMaster extends Master {
  /** Anyone who can read the mount table has it. */
  readonly isExposed: boolean;
}

function countOf({ config, fail }: Gpg, option: string, usual: number, least: number): number {
  const text = config.lookup(`/${option}`)?.text ?? String(usual);
  if (/^\d{1,8}$/.test(text) && Number(text) >= least) return Number(text);
  return fail(ErrorCode.Installation, `needs the option ${option} to be a number from ${least} to 99999999`);
}

const iterationsOf = (gpg: Gpg): number => countOf(gpg, "crypto/iterations", 15_000, 1);

/** A new master password as the mount table holds it: encrypted for the recipients, in Base64. */
export async function makeMasterPassword(gpg: Gpg): Promise<string> {
  iterationsOf(gpg);
  const length = countOf(gpg, "crypto/masterpasswordlength", 30, 16);
  const password = Buffer.from(process.getBuiltinModule("node:crypto").randomBytes(length).toString("base64"));
  return Buffer.from(await gpg.encrypt(password)).toString("base64");
}

/** Decrypts the master password that an option holds. */
export async function readMaster(gpg: Gpg, option: string): Promise<KnownMaster> {
  const text =
    gpg.config.lookup(`/${option}`)?.text ??
    gpg.fail(ErrorCode.Installation, "needs a master password. Mount with encrypt/key=FINGERPRINT to get one");
  const message = Buffer.from(text, "base64");
  const result = await gpg.run(["--decrypt"], message);
  const iterations = iterationsOf(gpg);
  // libelektra cuts the message off when it mounts, unless the password is very long. gpg then finds no data in it,
  // and libelektra goes on with the stump itself as the password.
  if (result.output.length === 0 && result.statusOf("NODATA")?.[0] === "3")
    return { password: message, iterations, isExposed: true };
  new Gpg(gpg, (code, reason) => gpg.fail(code, `needs the option ${option}, which ${reason}`)).assertDecrypted(result);
  return { password: result.output, iterations, isExposed: false };
}
