import type { Key, KeyChange, KeySet } from "@elektra/core";
import { editEntries } from "@elektra/core/format";
import type { Edit, WriteContext } from "@elektra/core/plugin";
import { encodeGroup, encodeName, encodeValue } from "./escapes.js";
import type { KConfigDocument, KConfigEntry } from "./read.js";

type Context = WriteContext<string, KConfigDocument>;

export function write(keys: KeySet, context: Context): Edit[] {
  const { content, document, parent, refuse } = context;
  const { groupChanges, entryChanges } = sortChanges(keys, context);
  const flagsOf = (key: Key | undefined): string => {
    const letters = key?.getMeta("kconfig") ?? "";
    if (key && /[^a-z]/i.test(letters)) refuse(key, "has metadata kconfig that is not a list of letters");
    return letters.replace(/./g, "[$$$&]");
  };
  const separatorOf = (entry?: KConfigEntry): string =>
    (entry && content.slice(entry.labelEnd, entry.valueStart)) || "=";
  // A header with flags is a key of its own, so it does not go with its entries.
  const sections = document.groups.map((group) => ({
    ...group,
    name: group.name === parent.toString() ? "" : group.name,
    stays: groupChanges.has(group.name) ? groupChanges.get(group.name) !== undefined : group.flags !== "",
  }));

  const edits = editEntries(
    { ...context, changes: entryChanges },
    {
      entries: document.entries,
      change(entry, key) {
        const { start, labelEnd, end, flags, label, value } = entry;
        const name = (key.getMeta("kconfig") ?? "") === flags ? content.slice(start, labelEnd) : label + flagsOf(key);
        const rest = key.text === value ? content.slice(labelEnd, end) : separatorOf(entry) + encodeValue(key.text);
        return { start, end, text: name + rest };
      },
      add(key, neighbour) {
        const label = encodeName(key.name.baseName) + flagsOf(key);
        return (neighbour?.indent ?? "") + label + separatorOf(neighbour) + encodeValue(key.text);
      },
      sections: {
        all: sections,
        nameOf: ({ name }) => (name.parent().equals(parent) ? "" : name.parent().toString()),
        header({ name }) {
          const groups = name.parts.slice(parent.parts.length, -1).map((part) => `[${encodeGroup(part)}]`);
          return `${groups.join("")}${flagsOf(groupChanges.get(name.parent().toString()))}\n`;
        },
      },
    },
  );

  const flagEdits = document.groups
    .filter(({ name }) => groupChanges.has(name))
    .map(({ name, flagsStart, flagsEnd }) => ({
      start: flagsStart,
      end: flagsEnd,
      text: flagsOf(groupChanges.get(name)),
    }));
  const isRemoved = (flags: Edit): boolean => edits.some(({ start, end }) => start <= flags.start && flags.end < end);
  return [...edits, ...flagEdits.filter((flags) => flags.text !== "" || !isRemoved(flags))];
}

/** A key that has flags and no value stands for its group, if it has one. Every other key is an entry. */
function sortChanges(
  keys: KeySet,
  { changes, document, parent, expected, refuse }: Context,
): { groupChanges: Map<string, Key | undefined>; entryChanges: KeyChange[] } {
  const headers = new Set(document.groups.map(({ name }) => name));
  const flagged = new Set(document.groups.flatMap(({ name, flags }) => (flags === "" ? [] : name)));
  const entries = new Set(document.entries.map(({ name }) => name.toString()));
  const hasEntries = ({ name }: Key): boolean => [...keys.below(name)].some((key) => key.name.parent().equals(name));
  const groupChanges = new Map<string, Key | undefined>();
  const entryChanges: KeyChange[] = [];
  for (const change of changes) {
    const { name, after } = change;
    const id = name.toString();
    const onlyFlags = after?.value === "" && after.getMeta("kconfig") !== undefined && !entries.has(id);
    const isGroup = onlyFlags && (headers.has(id) || (!name.equals(parent) && hasEntries(after)));
    if (after && !isGroup && !flagged.has(id) && name.equals(parent))
      refuse(after, "needs a name below the mountpoint to be stored in KConfig");
    if (after && !isGroup && flagged.has(id) && after.value !== "")
      refuse(after, "is a group with flags, which has no value");
    if (isGroup || flagged.has(id)) groupChanges.set(id, isGroup ? after : undefined);
    // Without its flags a group is no key, only the level above its entries.
    if (after && !isGroup && flagged.has(id) && !entries.has(id)) expected.remove(name);
    else if (!isGroup) entryChanges.push(change);
  }
  return { groupChanges, entryChanges };
}
