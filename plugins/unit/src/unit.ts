import { ErrorCode } from "@elektra/core";
import { defineCheck, type Plugin } from "@elektra/core/plugin";

const UNITS = ["B", "KB", "MB", "GB", "TB", "PB"];
const LARGEST = String(2n ** 64n - 1n);

/** Checks that a key with `check/unit` holds a size such as `20 KB`, and reads it as a number of bytes. */
const unit: Plugin = defineCheck({
  name: "unit",
  description: "Checks sizes such as 20 KB, and reads them as bytes",
  metadata: ["check/unit"],
  // They judge values as they were typed.
  before: ["blacklist", "length", "validation"],

  check({ text }, { mismatch }) {
    const [, digits = "", name = "B"] =
      /^(\d+)(?: *([KMGTP]?B))?$/.exec(text) ??
      mismatch(`must be a size such as 20 KB: a whole number, and one of ${UNITS.join(", ")}`, ErrorCode.Syntactic);
    const bytes = (digits + "000".repeat(UNITS.indexOf(name))).replace(/^0+(?=\d)/, "");
    if (bytes.padStart(LARGEST.length, "0") > LARGEST || bytes.length > LARGEST.length) {
      mismatch(`must be at most ${LARGEST} bytes`, ErrorCode.Syntactic);
    }
    return bytes;
  },
});

export default unit;
