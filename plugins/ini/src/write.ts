import type { Key, KeySet } from "@elektra/core";
import { editEntries } from "@elektra/core/format";
import type { Edit, WriteContext } from "@elektra/core/plugin";
import type { Dialect } from "./dialect.js";
import { spellHeader } from "./headers.js";
import type { IniDocument, IniEntry } from "./read.js";
import { planLines } from "./settings.js";

export function write(keys: KeySet, context: WriteContext<string, IniDocument, Dialect>): Edit[] {
  const { content, document, parent, state: dialect } = context;
  const { changes, sources } = planLines(keys, context);
  const refuse: typeof context.refuse = (line, reason) => {
    return context.refuse(sources.get(("name" in line ? line.name : line).toString()) ?? line, reason);
  };
  const separatorOf = ({ nameEnd, valueStart }: IniEntry): string => content.slice(nameEnd, valueStart);
  const model = document.entries.find(({ value }) => value !== null);
  const usualSeparator = model ? unaligned(separatorOf(model)) : dialect.style.separator;

  /** What follows the name, in a line that may have held `old` and end in `rest`. */
  const assignment = (key: Key, separator: string, indent: string, old = "", rest = ""): string => {
    if (key.value === null) return "";
    // An empty value often stands without the space that follows the sign elsewhere.
    const leadOf = (text: string): string =>
      /^\s+=$|:$/.test(separator) && /^[^\n]/.test(text) ? `${separator} ` : separator;
    const readsBack = (text: string): boolean => {
      const start = leadOf(text).length;
      const { text: found, end, fault } = dialect.scan(`${leadOf(text)}${text}${rest}\n`, { start, indent });
      return fault === undefined && found === key.text && end === start + text.length && !/^[ \t]|[\0\r]/.test(text);
    };
    const spelling =
      dialect.spellings(key.text, old, indent).find(readsBack) ??
      refuse(key, `holds line breaks, outer white space or other signs that the INI dialect ${dialect.name} cannot`);
    return leadOf(spelling) + spelling;
  };

  return editEntries(
    { content, changes, refuse },
    {
      entries: document.entries,
      change(entry, key) {
        const { nameEnd, valueStart, end, next, indent } = entry;
        const separator = separatorOf(entry) || usualSeparator;
        const text = assignment(key, separator, indent, content.slice(valueStart, end), content.slice(end, next - 1));
        return { start: nameEnd, end, text };
      },
      add(key, neighbour) {
        const setting = key.name.parent();
        const label = setting.baseName;
        if (!isName(label, dialect)) refuse(key, `has a name that the INI dialect ${dialect.name} cannot hold`);
        const brackets = document.settings.get(setting.toString())?.entries.at(-1)?.hasBrackets ? "[]" : "";
        const indent = neighbour?.indent ?? dialect.style.indent;
        const separator = neighbour && neighbour.value !== null ? unaligned(separatorOf(neighbour)) : usualSeparator;
        return indent + label + brackets + assignment(key, separator, indent);
      },
      sections: {
        all: document.sections,
        nameOf(key) {
          const section = key.name.parent().parent();
          if (!section.equals(parent)) return section.toString();
          return dialect.name === "git" ? refuse(key, "needs a section, such as core/, for git to read it") : "";
        },
        header(key) {
          const header = spellHeader(key.name.parts.slice(parent.parts.length, -2), dialect, document.usesSubsections);
          return `${header ?? refuse(key, `is in a section that the INI dialect ${dialect.name} cannot name`)}\n`;
        },
      },
    },
  );
}

/** Without the padding that lines up another name's value. */
function unaligned(separator: string): string {
  return separator.replace(/\s{2,}/g, " ");
}

function isName(label: string, { names, assignment, inlineComment }: Dialect): boolean {
  const isReadable = assignment.exec(`${label}=`)?.[1] === label && !inlineComment?.test(label);
  return isReadable && !/^(?:[\s;#![]|$)|[\n\r]|(?:\s|\[\])$/.test(label) && (names?.test(label) ?? true);
}
