import type { Key, KeyChange, KeySet } from "@elektra/core";
import { editEntries, isNumberType, parseBoolean } from "@elektra/core/format";
import type { Edit, WriteContext } from "@elektra/core/plugin";
import { type Literal, type PreferenceType, quote, spellLiteral } from "./literals.js";
import { FUNCTIONS, keyNameOf, preferenceOf } from "./names.js";
import type { Preference } from "./read.js";

type Context = WriteContext<string, Preference[]>;

const ALLOWED = {
  string: "holds a NUL character, which a preference cannot",
  integer: "is an integer preference, so it must be a whole number of 32 bits. Change its value or its type",
  boolean: "is a boolean preference, so it must be true or false. Change its value or its type",
};

export function write(_keys: KeySet, context: Context): Edit[] {
  const { content, document, parent, refuse } = context;
  const changes = normalized(context);
  const removed = new Set(changes.flatMap(({ name, after }) => (after ? [] : name.toString())));
  const valueOf = (key: Key, mark: string): string => {
    const literal: Literal = { type: key.getMeta("type") as PreferenceType, value: key.text };
    return spellLiteral(literal, mark) ?? refuse(key, ALLOWED[literal.type]);
  };

  return editEntries(
    { ...context, changes },
    {
      entries: document.map((entry) =>
        removed.has(entry.name.toString()) ? { ...entry, comments: entry.innerComments } : entry,
      ),
      change({ valueStart, valueEnd, type, mark }, key) {
        return {
          start: valueStart,
          end: valueEnd,
          text: valueOf(key, type === "string" ? content.charAt(valueStart) : mark),
        };
      },
      add(key, neighbour) {
        const [kind = "", ...levels] = key.name.parts.slice(parent.parts.length);
        const mark = neighbour?.mark ?? '"';
        const separator = neighbour?.separator === "," ? "," : ", ";
        return `${FUNCTIONS.get(kind) ?? ""}(${quote(levels.join("."), mark)}${separator}${valueOf(key, mark)});`;
      },
    },
  );
}

/** The changes as the file will read: with a level for each dot, one of Mozilla's types, and 1 or 0 for a boolean. */
function normalized({ changes, document, parent, expected, refuse }: Context): KeyChange[] {
  const oldTypes = new Map(document.map(({ name, type }) => [name.toString(), type]));
  const result = new Map<string, KeyChange>();
  for (const change of changes) if (!change.after) result.set(change.name.toString(), change);
  for (const { after } of changes) {
    if (!after) continue;
    const { kind, preference } =
      preferenceOf(parent, after.name) ?? refuse(after, "is no preference. Put it below lock, pref, sticky or user");
    const name = keyNameOf(parent, kind, preference);
    const id = name.toString();
    if (result.get(id)?.after) refuse(after, `is the same preference as ${id}. Set only one of them`);
    const type =
      typeOf(after.getMeta("type") ?? oldTypes.get(id) ?? "string") ??
      refuse(after, "has a type that no preference has. Use string, integer or boolean");
    const truth = type === "boolean" && typeof after.value === "string" ? parseBoolean(after.value) : undefined;
    const key = after.withName(name).setMeta("type", type);
    if (truth !== undefined) key.value = truth ? "1" : "0";
    if (!name.equals(after.name)) expected.remove(after.name);
    expected.append(key);
    result.set(id, { name, before: undefined, after: key });
  }
  return [...result.values()];
}

function typeOf(type: string): PreferenceType | undefined {
  if (type === "string" || type === "integer" || type === "boolean") return type;
  return isNumberType(type) && !/float|double/.test(type) ? "integer" : undefined;
}
