import { ErrorCode } from "@elektra/core";
import type { Gpg } from "@elektra/core/secrets";
import { assertNoBadSignature, assertSigners } from "./signatures.js";

/** A file as it is on disk, and what it holds. */
export interface Envelope {
  readonly stored: Uint8Array;
  readonly plain: Uint8Array;
  readonly isSigned: boolean;
}

/** gpg passes over the text around a message. Nobody has signed that, and the next write would drop it. */
function assertOneMessage({ fail }: Gpg, stored: Uint8Array): void {
  // A packet starts with its highest bit set, and gpg knows none that looks like a byte-order mark.
  if ((stored[0] ?? 0) >= 0x80 && (stored[0] ?? 0) < 0xef) return;
  const text = Buffer.from(stored).toString("latin1").trim();
  if (!text.includes("-----BEGIN PGP "))
    fail(ErrorCode.Syntactic, "is neither encrypted nor signed. Do that with gpg first, or mount it without fcrypt");
  const end = /^-----END PGP [A-Z]+-----$/m.exec(text);
  if (!text.startsWith("-----BEGIN PGP ") || (end && end.index + end[0].length < text.length))
    fail(ErrorCode.Syntactic, "has text outside of its OpenPGP message. Remove that");
}

export async function unwrap(gpg: Gpg, stored: Uint8Array): Promise<Envelope> {
  if (stored.length === 0) return { stored, plain: stored, isSigned: false };
  assertOneMessage(gpg, stored);
  const result = await gpg.run(["--decrypt"], stored);
  assertNoBadSignature(gpg, result);
  gpg.assertIntact(result);
  if (!result.wasEncrypted && gpg.keyIds("encrypt/key").length > 0)
    gpg.fail(ErrorCode.Semantic, "is not encrypted, although encrypt/key is set. Check it, and encrypt it with gpg");
  await assertSigners(gpg, result);
  return { stored, plain: result.output, isSigned: result.statusOf("VALIDSIG") !== undefined };
}

export async function wrap(gpg: Gpg, plain: Uint8Array): Promise<Envelope> {
  const signers = gpg.keyIds("sign/key").map((id) => `--local-user=${id}`);
  const isSigned = signers.length > 0;
  const isEncrypted = !isSigned || gpg.keyIds("encrypt/key").length > 0;
  const isText = gpg.config.lookup("/fcrypt/textmode")?.text !== "0";
  if (isText && !isEncrypted) {
    const stored = await gpg.makeMessage(plain, [...signers, "--clearsign"]);
    // A clear signature drops the blanks at the end of a line, cuts long lines and adds a last line end.
    const { code, output } = await gpg.run(["--decrypt"], stored);
    if (code === 0 && Buffer.compare(output, plain) === 0) return { stored, plain, isSigned };
  }
  const args = [...(isSigned ? [...signers, "--sign"] : []), ...(isText ? ["--armor"] : [])];
  return { stored: await (isEncrypted ? gpg.encrypt(plain, args) : gpg.makeMessage(plain, args)), plain, isSigned };
}
