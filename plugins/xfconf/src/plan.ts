import { isDeepStrictEqual } from "node:util";
import type { ElektraError, Key, KeyChange, KeyName, KeySet } from "@elektra/core";
import { parseBoolean } from "@elektra/core/format";
import { isSecret } from "@elektra/core/plugin";
import type { Assignment, Properties, Value } from "./channel.js";
import { type Holder, holdersOf, nameOf, refusal, valueOf } from "./keys.js";

/** A change of one property. It has no `undo` if xfconf-query does not tell enough to restore what was there. */
export interface Step extends Assignment {
  readonly undo?: Assignment;
}

export interface Plan {
  readonly steps: readonly Step[];
  /** The properties as the keys spell them. */
  readonly spelled: Properties;
}

export interface Situation {
  readonly parent: KeyName;
  readonly changes: readonly KeyChange[];
  /** What the keys said before the set. */
  readonly spelled: Properties;
  /** What the channel had. */
  readonly actual: Properties;
  /** The keys with the metadata of their specification. */
  readonly described: KeySet;
}

const INTEGER = /^(?:0|-?[1-9]\d*)$/;
const NATURAL = /^(?:0|[1-9]\d*)$/;
const NUMBER = /^-?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/i;
const ROUNDED = /^-?\d+\.\d{6}$/;
/** What the value of any type but a string can look like. */
const TYPED = /^(?:-?\d+(?:\.\d{6})?|-?inf|-?nan|true|false)$/;

/** xfconf's type for each of Elektra's. xfconf-query cannot write 16-bit integers and floats, so they are widened. */
const TYPES = new Map<string, [name: string, form: RegExp]>([
  ["boolean", ["bool", /^(?:true|false)$/]],
  ["short", ["int", INTEGER]],
  ["long", ["int", INTEGER]],
  ["long_long", ["int64", INTEGER]],
  ["unsigned_short", ["uint", NATURAL]],
  ["unsigned_long", ["uint", NATURAL]],
  ["unsigned_long_long", ["uint64", NATURAL]],
  ["float", ["double", NUMBER]],
  ["double", ["double", NUMBER]],
]);

interface Item {
  readonly name: KeyName;
  readonly text: string;
  /** xfconf's name for the type that the key states. */
  readonly type: string | undefined;
}

function itemOf(key: Key, { described }: Situation): Item {
  const { name } = key;
  const whole = described.lookup(name) ?? key;
  if (isSecret(whole)) throw refusal(name, "is secret, but other users can see the arguments of xfconf-query");
  const stated = key.getMeta("type") ?? whole.getMeta("type");
  const text = stated === "boolean" ? String(parseBoolean(key.text) ?? key.text) : key.text;
  const [type = "string", form] = TYPES.get(stated ?? "") ?? [];
  if (form?.test(text) === false)
    throw refusal(name, `has the type ${String(stated)}, but its value is not of that type`);
  return { name, text, type: stated === undefined ? undefined : type };
}

/** The type of an item of a property that is written anew, although xfconf-query does not tell the types that it had. */
function certainType({ name, text, type }: Item): string {
  if (type !== undefined || !TYPED.test(text)) return type ?? "string";
  throw refusal(name, "may be a string or not, which xfconf-query does not tell. Give it the metadata type in spec:/");
}

function stepFor(property: string, holder: Holder, situation: Situation): Step {
  const old = situation.actual.get(property);
  if (old === null) throw refusal(holder.name, "is an array that xfconf-query cannot list. Change it in Xfce");
  if (holder.items.length === 0) throw refusal(holder.name, "is an empty array, which xfconf-query cannot write");
  const items = holder.items.map((key) => itemOf(key, situation));
  const broken = items.find(({ text }) => holder.isArray && text.includes("\n"));
  if (broken) throw refusal(broken.name, "has a line end, so xfconf-query could no longer list its array");
  const texts = items.map(({ text }) => text);
  const value = holder.isArray ? texts : (texts[0] as string);
  if (old === undefined)
    return { property, value, types: items.map(({ type }) => type ?? "string"), undo: { property } };

  const oldTexts = [old].flat();
  const kept = items.find(({ text }) => ROUNDED.test(text) && oldTexts.includes(text));
  if (kept)
    throw refusal(kept.name, "was rounded by xfconf-query, and would be stored so. Set it too, in another spelling");
  if (typeof old === typeof value && oldTexts.length === texts.length && !isRetyped(holder, situation)) {
    const losesDigits = oldTexts.some((text, at) => ROUNDED.test(text) && NUMBER.test(texts[at] as string));
    return { property, value, undo: losesDigits ? undefined : { property, value: old } };
  }
  const wasText = oldTexts.length > 0 && !oldTexts.some((text) => TYPED.test(text));
  const undo = wasText ? { property, value: old, types: oldTexts.map(() => "string") } : undefined;
  return { property, value, types: items.map(certainType), undo };
}

function isRetyped({ items }: Holder, { changes }: Situation): boolean {
  return changes.some(
    ({ name, before, after }) =>
      (after?.getMeta("type") ?? before?.getMeta("type")) !== before?.getMeta("type") &&
      items.some((key) => key.name.equals(name)),
  );
}

/** What it takes to make the channel hold the keys. */
export function planChanges(keys: KeySet, situation: Situation): Plan {
  const holders = holdersOf(keys, situation.parent);
  const spelled = new Map<string, Value>();
  const steps: Step[] = [];
  for (const [property, holder] of holders) {
    spelled.set(property, valueOf(holder));
    if (!isDeepStrictEqual(spelled.get(property), situation.spelled.get(property)) || isRetyped(holder, situation))
      steps.push(stepFor(property, holder, situation));
  }
  for (const [property, value] of situation.spelled)
    if (value !== null && !holders.has(property)) steps.push({ property });
  return { steps, spelled };
}

/** The error for a step that the channel does not show. */
export function missedStep({ property, value }: Step, now: Properties, parent: KeyName): ElektraError | undefined {
  const found = now.get(property);
  const name = nameOf(property, parent);
  if (value === undefined)
    return found === undefined ? undefined : refusal(name, "was reset, but stays: the system has a default for it");
  const [wanted, texts] = [[value].flat(), [found ?? []].flat()];
  const fits = (text: string, at: number): boolean =>
    text === wanted[at] || (ROUNDED.test(text) && Math.abs(Number(text) - Number(wanted[at])) < 1e-6);
  if (texts.length === wanted.length && texts.every(fits)) return undefined;
  return refusal(name, "did not take its value: it is locked, or its type spells the value differently");
}
