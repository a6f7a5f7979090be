import { ErrorCode } from "@elektra/core";
import { defineCheck, type Plugin } from "@elektra/core/plugin";
import colors from "color-name";

const NAMED = new Map(Object.entries(colors));

function rgbaOf(text: string): number | undefined {
  const digits = /^#([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})$/i.exec(text)?.[1];
  if (digits) return parseInt((digits.length < 6 ? digits.replace(/./g, "$&$&") : digits).padEnd(8, "f"), 16);
  const channels = NAMED.get(text.toLowerCase());
  return channels && [...channels, 0xff].reduce((number, channel) => number * 0x100 + channel);
}

/** Checks that a key with `check/rgbcolor` holds a color, and reads it as the number 0xRRGGBBAA. */
const rgbcolor: Plugin = defineCheck({
  name: "rgbcolor",
  description: "Checks colors, and reads them as RGBA numbers",
  metadata: ["check/rgbcolor"],
  // They judge values as they were typed.
  before: ["blacklist", "length", "validation"],

  check: ({ text }, { mismatch }) =>
    rgbaOf(text)?.toString() ??
    mismatch("must be a color: #RGB, #RGBA, #RRGGBB, #RRGGBBAA, or a CSS name such as teal", ErrorCode.Syntactic),
});

export default rgbcolor;
