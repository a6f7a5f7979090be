import { ErrorCode } from "@elektra/core";
import { defineCheck, type Plugin } from "@elektra/core/plugin";

const HEXADECIMAL = /^(?:[\da-f]{2}([:-])(?:[\da-f]{2}\1){4}[\da-f]{2}|[\da-f]{6}-[\da-f]{6})$/i;
/** With a leading zero, it is likely to be hexadecimal that lacks its separators. */
const DECIMAL = /^(?:0|[1-9]\d*)$/;
const LARGEST = 2 ** 48 - 1;

/** Checks that a key with `check/macaddr` holds a MAC address, and reads it as a number. */
const macaddr: Plugin = defineCheck({
  name: "macaddr",
  description: "Checks MAC addresses, and reads them as numbers",
  metadata: ["check/macaddr"],
  // They judge values as they were typed.
  before: ["blacklist", "length", "validation"],

  check({ text }, { mismatch }) {
    if (HEXADECIMAL.test(text)) return String(parseInt(text.replace(/[:-]/g, ""), 16));
    if (DECIMAL.test(text) && Number(text) <= LARGEST) return text;
    const forms = `00:A0:C9:14:C8:29, 00-A0-C9-14-C8-29, 00A0C9-14C829, or a number up to ${LARGEST}`;
    return mismatch(`must be a MAC address: ${forms}`, ErrorCode.Syntactic);
  },
});

export default macaddr;
