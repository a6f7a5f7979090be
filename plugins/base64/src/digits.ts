/** Base64 with its padding, as in RFC 4648. Undefined for any other text, which Node would decode in part. */
export function fromBase64(text: string): Uint8Array | undefined {
  const isValid = text.length % 4 === 0 && /^[A-Za-z\d+/]*={0,2}$/.test(text);
  return isValid ? new Uint8Array(Buffer.from(text, "base64")) : undefined;
}

export function toBase64(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("base64");
}
