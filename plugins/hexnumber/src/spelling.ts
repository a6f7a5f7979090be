const LARGEST = 2n ** 64n - 1n;

export const hasPrefix = (text: string): boolean => /^0x/i.test(text);

function numberOf(text: string, pattern: RegExp): bigint | undefined {
  const number = pattern.test(text) ? BigInt(text) : undefined;
  return number !== undefined && number <= LARGEST ? number : undefined;
}

/** Undefined unless the text is a hexadecimal number of 64 bits. */
export function toDecimal(text: string): string | undefined {
  return numberOf(text, /^0x0*[\da-f]{1,16}$/i)?.toString();
}

/** Spelled like `model` in prefix, case and padding. Undefined unless the text is an unsigned number of 64 bits. */
export function toHex(text: string, model = "0x0"): string | undefined {
  const digits = numberOf(text, /^0*\d{1,20}$/)?.toString(16);
  if (digits === undefined) return undefined;
  const old = model.slice(2);
  const padded = digits.padStart(old.startsWith("0") ? old.length : 0, "0");
  return model.slice(0, 2) + (/[A-F]/.test(old) ? padded.toUpperCase() : padded);
}
