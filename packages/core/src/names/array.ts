import { ElektraError, ErrorCode } from "../errors.js";

const LARGEST_INDEX = "9223372036854775807";

/** The name part of an array element: `#0`, `#9`, `#_10`, `#__100`. The underscores make the parts sort by number. */
export function arrayPart(index: number): string {
  if (!Number.isSafeInteger(index) || index < 0) {
    throw new ElektraError(ErrorCode.Interface, `An array index is a whole number from 0, not ${index}`, {
      module: "core",
    });
  }
  return padIndex(String(index));
}

/** The index that a canonical array part stands for. Undefined for any other part, and beyond 2^53 - 1. */
export function arrayIndex(part: string): number | undefined {
  if (!/^#_*(?:0|[1-9]\d*)$/.test(part)) return undefined;
  const digits = part.slice(Math.max(part.lastIndexOf("_"), 0) + 1);
  const index = Number(digits);
  return part.length === 2 * digits.length && Number.isSafeInteger(index) ? index : undefined;
}

export function padIndex(digits: string): string {
  return `#${"_".repeat(digits.length - 1)}${digits}`;
}

/** Whether the part is an index such as `#10`, which lacks its underscores. */
export function isUnpaddedIndex(part: string): boolean {
  if (part.length < 3 || !part.startsWith("#")) return false;
  return /^#[1-9]\d{1,18}$/.test(part) && (part.length <= LARGEST_INDEX.length || part.slice(1) <= LARGEST_INDEX);
}
