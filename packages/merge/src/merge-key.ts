import type { Key, KeyName } from "@elektra/core";
import { changedSide, mapSides, type Referee, type Side, type Sides } from "./conflict.js";
import { entriesOf, meaningPrint, type Role, roleOf, valuePrint } from "./metadata.js";
import type { Entry } from "./version.js";

/** Merges the value and each piece of metadata of one key. Its `array` and `order` are for the caller to settle. */
export function mergeKey(name: KeyName, entries: Sides<Entry | undefined>, referee: Referee): Key | undefined {
  const keys = mapSides(entries, (entry) => entry?.own);
  const given = (): Sides<Key[]> => mapSides(entries, (entry) => (entry ? [entry.given] : []));
  const prints = (role: Role): Sides<string> => mapSides(keys, (key) => JSON.stringify(entriesOf(key, role)));
  const { base, ours, theirs } = keys;

  if (!ours || !theirs) {
    const side = ours ? "ours" : "theirs";
    const survivor = keys[side];
    if (!base || !survivor) return survivor?.withName(name);
    if (meaningPrint(survivor) !== meaningPrint(base))
      return keys[referee.decide({ name, kind: "value", ...given() })]?.withName(name);
    const comments = prints("comment");
    if (comments[side] !== comments.base) referee.noteLayout(name, given(), ours ? "theirs" : "ours");
    return undefined;
  }
  if (ours.equals(ours.name.equals(theirs.name) ? theirs : theirs.withName(ours.name))) return ours.withName(name);

  const values = mapSides(keys, (key) => key && valuePrint(key));
  let winner: Side | undefined;
  const valueSide = changedSide(values) ?? (winner = referee.decide({ name, kind: "value", ...given() }));
  const merged = keys[valueSide]?.withName(name);
  if (!merged) return undefined;

  const meanings = [base, ours, theirs].flatMap((key) => entriesOf(key, "meaning").map(([entry]) => entry));
  for (const entry of new Set(meanings)) {
    const texts = mapSides(keys, (key) => key?.getMeta(entry));
    // The type of a contested value is part of that value.
    const side = entry === "type" && winner ? winner : changedSide(texts);
    merged.setMeta(entry, texts[side ?? (winner ??= referee.decide({ name, kind: "metadata", ...given() }))]);
  }

  // The lines of a comment mean nothing apart from each other, and a spelling nothing apart from its value.
  const commentSide = changedSide(prints("comment"));
  if (!commentSide) referee.noteLayout(name, given(), valueSide);
  adopt(merged, keys[commentSide ?? valueSide], "comment");
  if (values.base === values.ours && values.ours === values.theirs)
    adopt(merged, keys[changedSide(prints("spelling")) ?? "ours"], "spelling");
  return merged;
}

function adopt(key: Key, from: Key | undefined, role: Role): void {
  for (const [name] of key.metaEntries()) if (roleOf(name) === role) key.setMeta(name, undefined);
  for (const [name, value] of entriesOf(from, role)) key.setMeta(name, value);
}
