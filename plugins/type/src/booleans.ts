import { arrayIndex, arrayPart, ElektraError, ErrorCode, type Key, type KeySet } from "@elektra/core";
import type { Spelling, Verdicts } from "./spelling.js";

type Pair = readonly [whenTrue: string, whenFalse: string];

/** How a mountpoint spells booleans. */
export interface Booleans {
  readonly pairs: readonly Pair[];
  /** The pair in which new values are stored. Without one they are stored as typed. */
  readonly storeAs: Pair | undefined;
}

const DIGITS: Pair = ["1", "0"];

/** `boolean/restoreas` counts them in this order. */
const USUAL_PAIRS: readonly Pair[] = [
  ["yes", "no"],
  ["true", "false"],
  ["on", "off"],
  ["enabled", "disabled"],
  ["enable", "disable"],
];

function misconfigured(reason: string): never {
  throw new ElektraError(ErrorCode.Installation, `The option ${reason}`, { module: "type" });
}

function configuredPairs(config: KeySet): readonly Pair[] {
  const last = config.lookup("/booleans")?.text;
  if (last === undefined) return USUAL_PAIRS;
  const end = last === "" ? -1 : (arrayIndex(last) ?? misconfigured("booleans must be its last index, such as #1"));
  const pairs: Pair[] = [];
  for (let index = 0; index <= end; index++) {
    const spelling = (truth: boolean): string => {
      const path = `booleans/${arrayPart(index)}/${String(truth)}`;
      return config.lookup(`/${path}`)?.text ?? misconfigured(`${path} is missing. Booleans come in pairs`);
    };
    pairs.push([spelling(true), spelling(false)]);
  }
  return pairs;
}

export function readBooleans(config: KeySet): Booleans {
  const pairs = configuredPairs(config);
  const choice = config.lookup("/boolean/restoreas")?.text;
  if (choice === undefined) return { pairs, storeAs: undefined };
  const storeAs = choice === "none" ? DIGITS : pairs[arrayIndex(choice) ?? -1];
  return {
    pairs,
    storeAs: storeAs ?? misconfigured("boolean/restoreas must be none, or the index of a pair of booleans, such as #0"),
  };
}

function ownPair(key: Key, reject: Verdicts["reject"]): Pair | undefined {
  const whenTrue = key.getMeta("check/boolean/true");
  const whenFalse = key.getMeta("check/boolean/false");
  if (whenTrue !== undefined && whenFalse !== undefined) return [whenTrue, whenFalse];
  if (whenTrue === whenFalse) return undefined;
  return reject("has only one of check/boolean/true and check/boolean/false. Give it both or neither");
}

export function spellBoolean(key: Key, { pairs, storeAs }: Booleans, { reject, mismatch }: Verdicts): Spelling {
  const own = ownPair(key, reject);
  const accepted = [DIGITS, ...(own ? [own] : pairs)];
  const word = key.text.toLowerCase();
  const isSide = (side: 0 | 1): boolean => accepted.some((pair) => pair[side].toLowerCase() === word);
  const side = isSide(0) ? 0 : 1;
  if (!isSide(side)) mismatch(`must be a boolean: ${accepted.map((pair) => pair.join("/")).join(", ")}`);
  const target = storeAs === DIGITS ? DIGITS : (own ?? storeAs);
  return { normalized: DIGITS[side], stored: target?.[side] ?? key.text };
}
