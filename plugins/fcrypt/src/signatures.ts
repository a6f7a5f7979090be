import { ErrorCode } from "@elektra/core";
import type { Gpg, GpgResult } from "@elektra/core/secrets";

interface Signature {
  /** Of the signer's primary key. */
  readonly fingerprint: string;
  readonly isTrusted: boolean;
}

/** What each verdict other than a good one means. */
const VERDICTS = {
  BADSIG: "was altered after it was signed by the key KEY. Restore it from a backup",
  ERRSIG: "is signed by the key KEY, which gpg does not have or cannot use. Import it if you trust it",
  EXPSIG: "has a signature by the key KEY that has expired. Sign it again",
  EXPKEYSIG: "is signed by the key KEY, which has expired. Extend the key, or sign the file again",
  REVKEYSIG: "is signed by the key KEY, which was revoked. Check the file, and sign it again",
};

/** Fails for a signature that gpg does not call good. For some of them its exit code is 0. */
export function assertNoBadSignature({ fail }: Gpg, result: GpgResult): void {
  for (const [keyword, reason] of Object.entries(VERDICTS)) {
    const [id] = result.statusOf(keyword) ?? [];
    if (id !== undefined) fail(ErrorCode.Semantic, reason.replace("KEY", id));
  }
}

function signaturesOf({ status }: GpgResult): Signature[] {
  return status.flatMap(([keyword, ...fields], at) => {
    if (keyword !== "VALIDSIG") return [];
    // Its trust is told before the next signature begins, unless the trust model has none.
    const [trust = ""] = status.slice(at).find(([next = ""]) => next.startsWith("TRUST_") || next === "NEWSIG") ?? [];
    return [{ fingerprint: fields[9] ?? "", isTrusted: trust === "TRUST_FULLY" || trust === "TRUST_ULTIMATE" }];
  });
}

/** The fingerprints of the primary keys that an ID stands for. */
export async function fingerprintsOf(gpg: Gpg, id: string): Promise<string[]> {
  const { output } = await gpg.run(["--with-colons", "--list-keys", "--", id]);
  const records = Buffer.from(output).toString().split("\n");
  const found = records.flatMap((record, at) => (record.startsWith("pub:") ? [records.slice(at)] : []));
  if (found.length === 0) gpg.fail(ErrorCode.Installation, `needs the key ${id}, which gpg does not have. Import it`);
  return found.map((rest) => rest.find((record) => record.startsWith("fpr:"))?.split(":")[9] ?? "");
}

/** Fails unless one of `sign/key` has signed, or without that option, for a signer who is not trusted. */
export async function assertSigners(gpg: Gpg, result: GpgResult): Promise<void> {
  const ids = gpg.keyIds("sign/key");
  const signatures = signaturesOf(result);
  if (ids.length === 0 && signatures.every(({ isTrusted }) => isTrusted)) return;
  for (const id of ids) {
    // Anyone can make a key with a given address, but not with a given fingerprint.
    const isPinned = /^(?:0x)?(?:[\da-f]{40}|[\da-f]{64})!?$/i.test(id);
    const named = await fingerprintsOf(gpg, id);
    if (signatures.some(({ fingerprint, isTrusted }) => named.includes(fingerprint) && (isPinned || isTrusted))) return;
  }
  const signers = signatures.map(({ fingerprint }) => fingerprint).join(" and ");
  const fault = signers === "" ? "is not signed" : `is signed by ${signers}, which is not trusted here`;
  const remedy =
    ids.length === 0 ? "Trust that key with gpg --lsign-key" : `Check the file, and sign it with ${ids.join(" or ")}`;
  gpg.fail(ErrorCode.Semantic, `${fault}. ${remedy}`);
}
