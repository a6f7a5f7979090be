import { arrayIndex, type Key } from "@elektra/core";
import type { Spelling, Verdicts } from "./spelling.js";

interface Member {
  readonly name: string;
  readonly index: bigint;
}

const PREFIX = "check/enum/";

/** In the order of their indices, which may have gaps. */
function membersOf(key: Key): Member[] {
  const last = arrayIndex(key.getMeta("check/enum") ?? "") ?? Infinity;
  return key.metaEntries().flatMap(([entry, name]) => {
    const index = entry.startsWith(PREFIX) ? arrayIndex(entry.slice(PREFIX.length)) : undefined;
    return index !== undefined && index <= last ? [{ name, index: BigInt(index) }] : [];
  });
}

function combined(members: readonly Member[]): bigint {
  return members.reduce((bits, { index }) => bits | index, 0n);
}

function byNames(names: readonly string[], members: readonly Member[]): Member[] | undefined {
  const chosen = [...new Set(names)].map((name) => members.find((member) => member.name === name));
  return chosen.every((member) => member !== undefined) ? chosen : undefined;
}

function byNumber(number: bigint, members: readonly Member[], mayCombine: boolean): Member[] | undefined {
  const exact = members.find(({ index }) => index === number);
  if (exact) return [exact];
  const flags = mayCombine ? members.filter(({ index }) => index !== 0n && (index & number) === index) : [];
  return flags.length > 0 && combined(flags) === number ? flags : undefined;
}

export function spellEnum(key: Key, { reject, mismatch }: Verdicts): Spelling {
  const { text } = key;
  const members = membersOf(key);
  if (members.length === 0) reject("is an enum without values. List them in check/enum/#0, check/enum/#1 and so on");
  const delimiter = key.getMeta("check/enum/delimiter");
  if (delimiter !== undefined && !/^.$/su.test(delimiter))
    reject("has a check/enum/delimiter that is not one character");
  const normalizes = key.getMeta("check/enum/normalize") === "1";

  const named = byNames(delimiter === undefined ? [text] : text.split(delimiter), members);
  if (named) return { normalized: normalizes ? combined(named).toString() : text, stored: text };
  const numbered = normalizes && /^\d{1,20}$/.test(text) && byNumber(BigInt(text), members, delimiter !== undefined);
  if (numbered) {
    return { normalized: combined(numbered).toString(), stored: numbered.map(({ name }) => name).join(delimiter) };
  }
  const list = members.map(({ name }) => JSON.stringify(name)).join(", ");
  const several = delimiter === undefined ? "" : `, or several of them joined by ${JSON.stringify(delimiter)}`;
  return mismatch(`must be one of ${list}${several}`);
}
