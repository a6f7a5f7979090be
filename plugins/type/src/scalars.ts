import type { Key } from "@elektra/core";

/** A type whose values have no other spelling to be normalized to. */
export interface Scalar {
  /** Continues "must be". */
  readonly expectation: string;
  accepts(key: Key): boolean;
}

const INTEGER = /^(?:0|-?[1-9]\d*)$/;
const DECIMAL = /^[+-]?(\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const HEXADECIMAL = /^[+-]?0x([\da-f]+(?:\.[\da-f]*)?|\.[\da-f]+)(?:p([+-]?\d+))?$/i;
const NOT_FINITE = /^[+-]?(?:inf|infinity|nan)$/i;

// TOML and YAML give their numbers the types long_long and double, so these two take their spellings as well.
const TOML_INTEGER = /^[+-]?(?:0|[1-9]\d*)$/;
const YAML_NUMBER = /^(?:[+-]?\d+|0x[\da-f]+|0o[0-7]+|[+-]?\.inf|\.nan)$/i;

function integer(min: bigint, max: bigint, form = INTEGER): Scalar {
  return {
    expectation: `a whole number from ${min.toString()} to ${max.toString()}, in plain decimal digits`,
    accepts: ({ text }) => text.length <= 20 && form.test(text) && BigInt(text) >= min && BigInt(text) <= max,
  };
}

const signed = (bits: bigint, form?: RegExp): Scalar => integer(-(1n << (bits - 1n)), (1n << (bits - 1n)) - 1n, form);
const unsigned = (bits: bigint): Scalar => integer(0n, (1n << bits) - 1n);

function hexadecimalValue(digits: string, exponent: number): number {
  const [whole = "", fraction = ""] = digits.split(".");
  return parseInt(whole + fraction, 16) * 2 ** (exponent - 4 * fraction.length);
}

/** Whether C reads the text as a number. With `round`, it must also become neither infinite nor zero by rounding. */
function isReal(text: string, round?: (value: number) => number): boolean {
  const hexadecimal = HEXADECIMAL.exec(text);
  const digits = (hexadecimal ?? DECIMAL.exec(text))?.[1];
  if (digits === undefined) return NOT_FINITE.test(text);
  if (!round || !/[^0.]/.test(digits)) return true;
  const value = round(hexadecimal ? hexadecimalValue(digits, Number(hexadecimal[2] ?? 0)) : Number(text));
  return value !== 0 && Number.isFinite(value);
}

const anything: Scalar = { expectation: "anything", accepts: () => true };

const byte: Scalar = {
  expectation: "one ASCII character or one byte",
  // A byte of a dump that is not UTF-8 is read as a lone surrogate.
  accepts: ({ value }) => (typeof value === "string" ? /^[\0-\x7f\udc80-\udcff]$/.test(value) : value?.length === 1),
};

export const SCALARS: ReadonlyMap<string, Scalar> = new Map(
  Object.entries<Scalar>({
    short: signed(16n),
    unsigned_short: unsigned(16n),
    long: signed(32n),
    unsigned_long: unsigned(32n),
    long_long: signed(64n, TOML_INTEGER),
    unsigned_long_long: unsigned(64n),
    float: {
      expectation: "a number such as -1.5 or 2e3 that fits a float",
      accepts: ({ text }) => isReal(text, Math.fround),
    },
    double: {
      expectation: "a number such as -1.5 or 2e3 that fits a double",
      accepts: ({ text }) => YAML_NUMBER.test(text) || isReal(text, Number),
    },
    long_double: { expectation: "a number such as -1.5 or 2e3", accepts: ({ text }) => isReal(text) },
    char: byte,
    octet: byte,
    wchar: { expectation: "one character", accepts: ({ text }) => /^.$/su.test(text) },
    string: { expectation: "text", accepts: ({ value }) => !(value instanceof Uint8Array) },
    wstring: { expectation: "text of at least one character", accepts: ({ text }) => text !== "" },
    HEX: { expectation: "a hexadecimal whole number", accepts: ({ text }) => /^[+-]?(?:0x)?[\da-f]+$/i.test(text) },
    any: anything,
    binary: anything,
  }),
);
