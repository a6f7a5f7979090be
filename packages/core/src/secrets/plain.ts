import { ErrorCode, type KeyValue } from "@elektra/core";
import { bytesToText, textToBytes } from "@elektra/core/format";

/** A value as a cipher takes it. */
export interface Plaintext {
  /** Text ends in a NUL, as libelektra needs it. */
  readonly data: Uint8Array;
  /** Whether the value is text, and not bytes or null. */
  readonly isText: boolean;
  /** At most 160 bytes that must be stored with the data and protected like it. libelektra's values have none. */
  readonly label: Uint8Array | undefined;
  /** Its ciphertext is not worth keeping, so the next set replaces it. */
  readonly isStale?: boolean;
}

type Fail = (code: ErrorCode, reason: string) => never;

interface Typed {
  readonly value: KeyValue;
  readonly type: string | undefined;
}

const LONGEST_PATH = 120;
const LABEL = /^(text|bytes|null) (\w*) (.*)$/s;

/** The path, or for a long one its digest. No path starts with a slash. */
async function shortened(path: string): Promise<string> {
  const bytes = textToBytes(path);
  if (bytes.length <= LONGEST_PATH) return path;
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", new Uint8Array(bytes)));
  return `/${Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("")}`;
}

/** `path` leads from the mountpoint to the key, so the file may be mounted elsewhere. */
export async function plainOf({ value, type = "" }: Typed, path: string, fail: Fail): Promise<Plaintext> {
  if (!/^\w{0,32}$/.test(type)) fail(ErrorCode.Semantic, "cannot be encrypted: its type must be one short word");
  const isText = typeof value === "string";
  const data = isText ? textToBytes(`${value}\0`) : (value ?? new Uint8Array());
  if (isText && bytesToText(data) !== `${value}\0`)
    fail(ErrorCode.Semantic, "holds half of a surrogate pair, which UTF-8 cannot. Set it to bytes instead");
  const kind = isText ? "text" : value ? "bytes" : "null";
  return { data, isText, label: textToBytes(`${kind} ${type} ${await shortened(path)}`) };
}

export async function valueOf({ data, isText, label }: Plaintext, path: string, fail: Fail): Promise<Typed> {
  const text = (): string => bytesToText(data.at(-1) === 0 ? data.subarray(0, -1) : data);
  if (!label) return { value: isText ? text() : data.length > 0 ? data : null, type: undefined };
  const [, kind, type, owner = ""] = LABEL.exec(bytesToText(label)) ?? fail(ErrorCode.Syntactic, "has a damaged label");
  if (owner !== (await shortened(path))) {
    const other = owner.startsWith("/") ? "another key" : `the key ${JSON.stringify(owner)} of its file`;
    fail(ErrorCode.Semantic, `holds a value that was encrypted for ${other}. Put it back there, and use kdb mv`);
  }
  return { value: kind === "text" ? text() : kind === "bytes" ? data : null, type: type || undefined };
}
