import { type Change, kept, type MapChange, type ScalarChange, type SeqChange } from "./change.js";
import type { Indentation, Manner } from "./habits.js";
import { membersOf, META_TAG } from "./mapping.js";
import { kindOf, tagFor } from "./scalars.js";
import type { Sharing } from "./sharing.js";
import { quote, spell, spellName } from "./spell.js";
import { type Node, resolved } from "./syntax.js";

/** A value's text, not yet indented. */
export interface Rendered {
  /** Whether it is a block map, a block sequence or one line that can stand anywhere. */
  readonly form: "map" | "seq" | "inline";
  readonly tag: string | undefined;
  readonly lines: readonly string[];
}

/** A longer name must have a question mark before it. */
const MAX_IMPLICIT_KEY = 1000;

export function indented(lines: readonly string[], width: number): string[] {
  const indent = " ".repeat(width);
  return lines.map((line) => indent + line);
}

export function words(...parts: (string | undefined)[]): string {
  return parts.filter(Boolean).join(" ");
}

/** Makes the text of values that are new to the file, and of copies. A copy has no anchors. */
export class Renderer {
  readonly #learn: () => Indentation;
  readonly #sharing: Sharing;
  #indentation: Indentation | undefined;

  constructor(learnIndentation: () => Indentation, sharing: Sharing) {
    this.#learn = learnIndentation;
    this.#sharing = sharing;
  }

  /** How far a value of this form is indented below its name. */
  step(form: Rendered["form"]): number {
    return form === "inline" ? 0 : (this.#indentation ??= this.#learn())[form];
  }

  value(change: Change, manner: Manner): Rendered {
    if (change.kind === "kept") return this.#copy(change.old, manner);
    if (change.kind === "scalar") return this.#scalar(change, manner);
    const { old, kind } = change;
    // A scalar that gets metadata stays on its line.
    const wrapsScalar = kind === "seq" && change.isLeaf && change.appended[0]?.old !== undefined;
    const inner = innerManner(manner, wrapsScalar || (old ? isFlow(old) : manner.flowKind === kind));
    const entries = kind === "map" ? this.#members(change, inner) : this.#elements(change, inner);
    const tag = old?.properties?.tagText ?? (kind === "seq" && change.isLeaf ? META_TAG : undefined);
    return collection(kind, tag, entries, inner);
  }

  /** The lines of a new member. */
  member(name: string, change: Change, manner: Manner): string[] {
    return this.#pair(spellName(name, manner.names, manner.inFlow), this.value(change, manner), manner);
  }

  /** The lines of a copy of a member, with a new value if `change` is given. */
  memberLike(member: Node, change: Change | undefined, manner: Manner): string[] {
    const { key, name = "" } = member;
    const flow = { ...manner, inFlow: true };
    const { tag, lines } = key ? this.#copy(resolved(key), flow) : inline(quoteBare(name, manner.inFlow));
    const value = change ? this.value(change, manner) : this.#copy(member, manner);
    return this.#pair(member.name === "" ? '""' : words(tag, ...lines), value, manner);
  }

  element(change: Change, manner: Manner, width = 2): string[] {
    return element(this.value(change, manner), manner, width);
  }

  #pair(name: string, { form, tag, lines }: Rendered, { inFlow }: Manner): string[] {
    const isLong = name.length > MAX_IMPLICIT_KEY;
    const head = !isLong ? `${name}:` : inFlow ? `? ${name} :` : ":";
    const pair =
      form === "inline" ? [words(head, tag, ...lines)] : [words(head, tag), ...indented(lines, this.step(form))];
    return isLong && !inFlow ? [`? ${name}`, ...pair] : pair;
  }

  #members({ old, members }: MapChange, manner: Manner): string[][] {
    const copied = old ? membersOf(old) : [];
    const known = new Set(copied.map(({ name }) => name));
    return [
      ...copied.flatMap((member) => {
        const change = member.name === undefined ? undefined : members.get(member.name);
        return change === null ? [] : [this.memberLike(member, change, manner)];
      }),
      ...[...members].flatMap(([name, change]) =>
        change && !known.has(name) ? [this.member(name, change, manner)] : [],
      ),
    ];
  }

  #elements({ old, items, prepended, appended }: SeqChange, manner: Manner): string[][] {
    const middle = (old?.items ?? []).map((item, index) => (items.has(index) ? items.get(index) : kept(item)));
    return [...prepended, ...middle, ...appended].flatMap((change) => (change ? [this.element(change, manner)] : []));
  }

  #scalar({ scalar, old }: ScalarChange, { inFlow, strings }: Manner): Rendered {
    const tag = tagFor(scalar, old);
    const style = old && kindOf(old) === scalar.kind ? old.style : scalar.kind === "string" ? strings : "plain";
    return inline(spell(scalar, { inFlow, style, old, isTagged: tag !== undefined }), tag);
  }

  #copy(node: Node, manner: Manner): Rendered {
    if (node.kind === "alias")
      return this.#sharing.isPortable(node) ? inline(`*${node.text}`) : this.#copy(resolved(node), manner);
    const tag = node.properties?.tagText;
    if (node.kind === "scalar") {
      const isNull = node.text === "" && kindOf(node) === "null";
      const { style, text } = node;
      return inline(
        isNull ? "~" : style === "plain" ? quoteBare(text, manner.inFlow) : quote(text, style, true, false),
        tag,
      );
    }
    const inner = innerManner(manner, isFlow(node));
    const entries = node.items.map((item) =>
      node.kind === "map" ? this.memberLike(item, undefined, inner) : this.element(kept(item), inner),
    );
    return collection(node.kind, tag, entries, inner);
  }
}

/** Text that had no quotes gets them only if its new place demands it. */
function quoteBare(text: string, inFlow: boolean): string {
  return text === "<<" ? text : quote(text, "plain", inFlow, true);
}

function isFlow({ style, items }: Node): boolean {
  return style !== "block" && items.length > 0;
}

function innerManner({ inFlow, names, strings }: Manner, opensFlow: boolean): Manner {
  return { inFlow: inFlow || opensFlow, names, strings };
}

function inline(text: string, tag?: string): Rendered {
  return { form: "inline", tag, lines: [text] };
}

/** `width` is that of the dash and the space after it. */
function element({ form, tag, lines }: Rendered, { inFlow }: Manner, width: number): string[] {
  const dash = inFlow ? "" : "-".padEnd(width);
  if (form === "inline") return [dash + words(tag, ...lines)];
  if (tag !== undefined) return [dash + tag, ...indented(lines, width)];
  return [dash + (lines[0] ?? ""), ...indented(lines.slice(1), width)];
}

function collection(kind: "map" | "seq", tag: string | undefined, entries: string[][], { inFlow }: Manner): Rendered {
  const lines = entries.flat();
  if (!inFlow && lines.length > 0) return { form: kind, tag, lines };
  return inline(kind === "map" ? `{${lines.join(", ")}}` : `[${lines.join(", ")}]`, tag);
}
