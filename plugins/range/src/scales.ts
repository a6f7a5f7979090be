import { type ExactNumber, realNumber, wholeNumber } from "./exact-number.js";

/** How the values of a type, and the bounds of its ranges, are read. */
export interface Scale {
  /** Continues "must be". */
  readonly noun: string;
  readonly example: string;
  /** Captures the sign and the rest. */
  readonly value: RegExp;
  /** Captures the sign and the rest of one bound, or of two. */
  readonly span: RegExp;
  readonly read: (sign: number, unsigned: string) => ExactNumber | undefined;
}

function scale(noun: string, example: string, signs: string, unsigned: string, read: Scale["read"]): Scale {
  const bound = `(?:([${signs}])\\s*)?(${unsigned})`;
  const value = new RegExp(`^([${signs}])?(${unsigned})$`, "isu");
  return { noun, example, value, span: new RegExp(`^${bound}(?:\\s*-\\s*${bound})?$`, "isu"), read };
}

const mantissa = (digit: string): string => `(?:${digit}+(?:\\.${digit}*)?|\\.${digit}+)`;
const REAL = [
  `${mantissa("\\d")}(?:e[+-]?\\d+)?`,
  `0x${mantissa("[\\da-f]")}(?:p[+-]?\\d+)?`,
  "0o[0-7]+",
  "\\.?inf|infinity",
].join("|");

const SIGNED = scale("a whole number", "1-10,20", "+-", "\\d+", wholeNumber);
const UNSIGNED = scale("a whole number without a minus", "1-10,20", "+", "\\d+", wholeNumber);
const FLOAT = scale("a number", "-0.5-0.5,2e3", "+-", REAL, realNumber);
const HEX = scale("a hexadecimal number", "00-1F,FF", "+-", "(?:0x)?[\\da-f]+", (sign, text) =>
  wholeNumber(sign, BigInt(`0x${text.replace(/^0x/i, "")}`).toString()),
);
const CHARACTER = scale("one character", "a-f,x", "", ".", (sign, text) =>
  wholeNumber(sign, String(text.codePointAt(0))),
);

/** The scale for a key's `check/type` or `type`. */
export function scaleOf(type: string): Scale {
  if (/^unsigned[ _](?:short|long|long[ _]long)$/i.test(type)) return UNSIGNED;
  if (/^(?:float|double|long[ _]double)$/i.test(type)) return FLOAT;
  if (/^w?char$/i.test(type)) return CHARACTER;
  return /^hex$/i.test(type) ? HEX : SIGNED;
}

/** Reads what a scale's patterns have captured. */
export function pointOn({ read }: Scale, sign?: string, unsigned?: string): ExactNumber | undefined {
  return unsigned === undefined ? undefined : read(sign === "-" ? -1 : 1, unsigned);
}
