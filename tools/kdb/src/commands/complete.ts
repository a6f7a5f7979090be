import type { KeyName } from "@elektra/core";
import type { Command, Help } from "../command.js";
import { ROOTS, splitTyped } from "../completion/key-names.js";
import { depthRange } from "../option-values.js";
import { FILE_OPTIONS } from "../options.js";
import type { Session } from "../session.js";

interface Suggestion {
  readonly name: KeyName;
  /** Counted from the last whole part of the input. */
  readonly depth: number;
  children: number;
}

export const help: Help = {
  summary: "Suggest key names that begin like this",
  details: "A suggestion that ends in / has keys below it.",
  examples: {
    "List how a name may go on, by one level": "kdb complete --max-depth 1 user:/sw/s",
  },
};

export const command: Command = {
  usage: "[START]",
  options: ["min-depth", "max-depth", "null", "json", ...FILE_OPTIONS],

  async run(session, [text = session.options.file === undefined ? "" : "/"]) {
    const { options, output } = session;
    const { min, max } = depthRange(options);
    if (/^\+[^/]*$/.test(text)) {
      output.list(
        [...session.profile.bookmarks().keys()].map((name) => `+${name}/`).filter((name) => name.startsWith(text)),
      );
      return;
    }
    const all =
      text.includes("/") || options.file !== undefined
        ? await completePath(session, text)
        : await completeNamespace(session, text, max);
    const lines = all
      .filter(({ depth }) => depth > min && depth <= max)
      .sort((a, b) => a.name.compare(b.name))
      .map(({ name, depth, children }) => {
        const line = name.toString() + (children > 0 && name.parts.length > 0 ? "/" : "");
        return options.verbose && !options.json
          ? `${line} ${children > 0 ? "node" : "leaf"} ${children} ${depth}`
          : line;
      });
    output.explain(
      `Showing results for a minimum depth of ${min} and ${max === Infinity ? "no maximum depth" : `a maximum depth of ${max}`}`,
    );
    output.list(lines);
  },
};

async function completeNamespace(session: Session, text: string, max: number): Promise<Suggestion[]> {
  const suggestions: Suggestion[][] = [];
  for (const root of ROOTS.filter((name) => name.toString().startsWith(text))) {
    const below = max > 1 ? await namesBelow(session, root) : [];
    const children = below.filter(({ depth }) => depth === 1).length;
    suggestions.push(
      [{ name: root, depth: 1, children }],
      below.map((suggestion) => ({ ...suggestion, depth: suggestion.depth + 1 })),
    );
  }
  return suggestions.flat();
}

async function completePath(session: Session, text: string): Promise<Suggestion[]> {
  const [whole, started] = splitTyped(text);
  const parent = session.name(whole);
  return (await namesBelow(session, parent)).filter(({ name }) => name.relativeTo(parent).startsWith(started));
}

/** The keys and mountpoints below `parent`, and every name on the way to them. */
async function namesBelow(session: Session, parent: KeyName): Promise<Suggestion[]> {
  const { keys } = await session.readForListing(parent);
  const mounted = (await session.database.table()).mounts.filter(({ entry }) => "root" in entry);
  const found = new Map<string, Suggestion>();
  for (const { name: leaf } of [...keys, ...mounted]) {
    for (let name = leaf, isParent = false; name.isBelow(parent); name = name.parent(), isParent = true) {
      const known = found.get(name.toString());
      const suggestion = known ?? { name, depth: name.parts.length - parent.parts.length, children: 0 };
      found.set(name.toString(), suggestion);
      if (isParent) suggestion.children++;
      if (known) break;
    }
  }
  return [...found.values()];
}
