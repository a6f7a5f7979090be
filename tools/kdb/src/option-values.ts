import { UsageError } from "./exit.js";
import type { Options } from "./options.js";

export function depthRange(options: Options): { min: number; max: number } {
  const parse = (name: "min-depth" | "max-depth", otherwise: number): number => {
    const text = options[name];
    if (text !== undefined && !/^\d+$/.test(text)) throw new UsageError(`--${name} takes a whole number, not ${text}`);
    return text === undefined ? otherwise : Number(text);
  };
  const range = { min: parse("min-depth", 0), max: parse("max-depth", Infinity) };
  if (range.max <= range.min) throw new UsageError("--max-depth must be greater than --min-depth");
  return range;
}

export const STRATEGIES = ["preserve", "ours", "theirs", "cut", "import"] as const;

export function mergeStrategy({ strategy = "preserve" }: Options): (typeof STRATEGIES)[number] {
  const known = STRATEGIES.find((name) => name === strategy);
  if (!known) throw new UsageError(`The strategies are ${STRATEGIES.join(", ")}, not ${strategy}`);
  return known;
}

/** Reads `a=1,b=2`. A name without a value gets the empty one. */
export function parseConfig(text = ""): Record<string, string> {
  const pairs = text.split(",").filter((pair) => pair !== "");
  return Object.fromEntries(pairs.map((pair) => [pair.split("=", 1)[0] ?? "", pair.replace(/^[^=]*=?/, "")]));
}
