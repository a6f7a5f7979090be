const PIECE = 8192;

export function toBase64(bytes: Uint8Array): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += PIECE) text += String.fromCharCode(...bytes.subarray(at, at + PIECE));
  return btoa(text);
}

/** Undefined unless `toBase64` would give this very text. */
export function fromBase64(digits: string): Uint8Array | undefined {
  try {
    const text = atob(digits);
    return btoa(text) === digits ? new Uint8Array(text.length).map((_, at) => text.charCodeAt(at)) : undefined;
  } catch {
    return undefined;
  }
}
