import { arrayIndex, arrayPart, Key, type KeyChange, type KeyName, type KeySet } from "@elektra/core";
import type { WriteContext } from "@elektra/core/plugin";
import type { Dialect } from "./dialect.js";
import type { IniDocument, IniEntry } from "./read.js";

type Context = WriteContext<string, IniDocument, Dialect>;

/** What is to become of the lines of the file. */
export interface LinePlan {
  /** By the names of the entries. */
  readonly changes: KeyChange[];
  /** The key that each line is written for, by the entry's name. */
  readonly sources: ReadonlyMap<string, Key>;
}

/** Turns changes of keys into changes of lines, and states the keys that those lines read as. */
export function planLines(keys: KeySet, context: Context): LinePlan {
  const { parent, document } = context;
  const names = new Map<string, KeyName>();
  for (const { name } of context.changes) {
    const setting = name.isBelow(parent) && arrayIndex(name.baseName) !== undefined ? name.parent() : name;
    names.set(setting.toString(), setting);
  }

  const changes: KeyChange[] = [];
  const sources = new Map<string, Key>();
  for (const [id, name] of names) {
    const old = document.settings.get(id)?.entries ?? [];
    const lines = linesOf(name, keys, old, context);
    checkLines(name, lines, old.length, context);
    for (const [index, source] of lines) {
      const after = new Key(name.child(arrayPart(index)), source.value);
      sources.set(after.name.toString(), source);
      if (old[index]?.value !== source.value) changes.push({ name: after.name, before: undefined, after });
    }
    for (const [index, entry] of old.entries()) {
      if (!lines.has(index)) changes.push({ name: entry.name, before: undefined, after: undefined });
    }
    expectLines(name, lines, old, context.expected);
  }
  return { changes, sources };
}

/** The keys that the setting's lines are to hold, by the index of the line. */
function linesOf(name: KeyName, keys: KeySet, old: readonly IniEntry[], { refuse }: Context): Map<number, Key> {
  const family = keys.below(name);
  const own = family.lookup(name);
  const lines = new Map<number, Key>();
  for (const key of family) {
    const index = key.name.parts.length === name.parts.length + 1 ? arrayIndex(key.name.baseName) : undefined;
    if (index !== undefined) lines.set(index, key);
  }
  const wasArray = old.length > 1 || old[0]?.hasBrackets === true;
  const wasValue = old.length > 0 && !wasArray;
  const isHollow = own?.value === "" && !wasValue;
  // An empty key above others is their section or array, and an array goes with its last element.
  if (own && !(isHollow && (family.size > 1 || (wasArray && own.getMeta("array") !== undefined)))) {
    if (own.getMeta("array") !== undefined && lines.size === 0) refuse(own, "is an empty array, which INI cannot hold");
    if (lines.has(0) && own.value !== "") {
      refuse(own, "has both a value and the element #0. Set an element of it, or remove one of the two");
    }
    if (!lines.has(0)) return new Map([[0, own], ...lines]);
  }
  return lines;
}

function checkLines(name: KeyName, lines: Map<number, Key>, oldCount: number, { parent, refuse }: Context): void {
  for (const [index, key] of lines) {
    if (name.equals(parent)) refuse(key, "needs a name below the mountpoint to be stored in INI");
    if (index > oldCount && !lines.has(index - 1)) refuse(key, "would leave a gap. Set the elements before it first");
    if (key.getMeta("array") !== undefined && !key.name.equals(name))
      refuse(key, "is an array in an array, which INI cannot hold");
  }
}

/** A repeated name has no gaps, and a name that is not repeated is no array. */
function expectLines(name: KeyName, lines: Map<number, Key>, old: readonly IniEntry[], expected: KeySet): void {
  expected.remove(name);
  for (const source of lines.values()) expected.remove(source.name);
  const [first] = lines;
  if (!first) return;
  if (lines.size === 1 && !(old[first[0]] ?? old.at(-1))?.hasBrackets) {
    expected.append(new Key(name, first[1].value));
    return;
  }
  expected.append(new Key(name, "", { array: arrayPart(lines.size - 1) }));
  expected.append(Array.from(lines.values(), (source, index) => new Key(name.child(arrayPart(index)), source.value)));
}
