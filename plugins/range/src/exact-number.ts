/** A number without rounding: `sign` × 0.`digits` × 10 ^ `magnitude`. */
export interface ExactNumber {
  readonly sign: number;
  /** Without leading or trailing zeros, so that equal magnitudes compare as text. */
  readonly digits: string;
  readonly magnitude: number;
}

/** Beyond what a long double holds. It bounds the work of turning a power of two into digits. */
const LARGEST_BINARY_EXPONENT = 20_000;

function exact(sign: number, digits: string, exponent: number): ExactNumber {
  const start = digits.search(/[1-9]/);
  if (start === -1) return { sign: 0, digits: "", magnitude: 0 };
  let end = digits.length;
  while (digits[end - 1] === "0") end--;
  return { sign, digits: digits.slice(start, end), magnitude: digits.length - start + exponent };
}

export function wholeNumber(sign: number, decimalDigits: string): ExactNumber {
  return exact(sign, decimalDigits, 0);
}

/** Reads a number without its sign: as C writes it, or as YAML does. Undefined if it is too extreme to compare. */
export function realNumber(sign: number, text: string): ExactNumber | undefined {
  const lower = text.toLowerCase();
  if (lower.includes("inf")) return { sign, digits: "1", magnitude: Infinity };
  if (lower.startsWith("0o")) return wholeNumber(sign, BigInt(lower).toString());
  const isHex = lower.startsWith("0x");
  const [mantissa = "", power = "0"] = lower.split(isHex ? "p" : "e");
  const [whole = "", fraction = ""] = mantissa.split(".");
  if (!isHex) {
    return Math.abs(Number(power)) < 1e15 ? exact(sign, whole + fraction, Number(power) - fraction.length) : undefined;
  }
  const exponent = Number(power) - 4 * fraction.length;
  if (Math.abs(exponent) > LARGEST_BINARY_EXPONENT) return undefined;
  // 2 ^ -n is 5 ^ n × 10 ^ -n.
  const factor = exponent < 0 ? 5n ** BigInt(-exponent) : 1n << BigInt(exponent);
  return exact(sign, (BigInt(whole + fraction) * factor).toString(), Math.min(exponent, 0));
}

export function isAtMost(a: ExactNumber, b: ExactNumber): boolean {
  if (a.sign !== b.sign) return a.sign < b.sign;
  const [near, far] = a.sign < 0 ? [b, a] : [a, b];
  return near.magnitude === far.magnitude ? near.digits <= far.digits : near.magnitude < far.magnitude;
}
