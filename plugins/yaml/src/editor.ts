import type { Edit } from "@elektra/core/plugin";
import { type Change, isKept, kept, type MapChange, type ScalarChange, type SeqChange } from "./change.js";
import { BLOCK, indentationOf, type Manner, mannerIn } from "./habits.js";
import type { Layout } from "./layout.js";
import { membersOf, mergeSources } from "./mapping.js";
import { Renderer } from "./render.js";
import { marginAt, replacement, type Site } from "./replace.js";
import { tagFor } from "./scalars.js";
import { Sharing } from "./sharing.js";
import { spellBlock } from "./spell.js";
import { fenceBlockText, type Splice, spliceBlock } from "./splice-block.js";
import { spliceFlow } from "./splice-flow.js";
import { type Node, resolved, type Syntax } from "./syntax.js";

export const ROOT: Site = { parent: undefined, column: 0, inFlow: false, manner: () => BLOCK };

const NO_CHANGES: ReadonlyMap<never, never> = new Map<never, never>();

/** Carries changes out in the order of the text, and repairs the aliases that they would affect. */
export class Editor {
  readonly renderer: Renderer;
  readonly #edits: Edit[][] = [];
  readonly #layout: Layout;
  readonly #syntax: Syntax;
  readonly #sharing: Sharing;
  readonly #discarded = new Set<Node>();

  constructor(layout: Layout, syntax: Syntax) {
    this.#layout = layout;
    this.#syntax = syntax;
    this.#sharing = new Sharing(syntax.reusedAnchors);
    this.renderer = new Renderer(() => indentationOf(syntax.documents, layout), this.#sharing);
  }

  add(...edits: Edit[]): void {
    this.#edits.push(edits);
  }

  finish(): Edit[] {
    const edits = this.#edits.flat();
    // Of the edits at one offset, an insertion comes first in the text.
    const editAt = new Map(edits.toSorted((a, b) => b.end - a.end).map((edit) => [edit.start, edit]));
    const fences = [...this.#syntax.blockTexts].flatMap(([node, block]) =>
      this.#discarded.has(node) ? [] : fenceBlockText(this.#layout, node, block, editAt),
    );
    return [...edits, ...fences];
  }

  /** Without a change, the node must keep its value. */
  update(node: Node, planned: Change | undefined, site: Site): void {
    const change = planned && isKept(planned, resolved(node)) ? undefined : planned;
    if (!change && (!node.hasAlias || this.#sharing.isUntouched)) return;
    if (node.kind === "alias") {
      if (!this.#sharing.delivers(node, change)) this.#replace(node, change ?? kept(resolved(node)), site);
      return;
    }
    if (change && !this.#fitsInPlace(node, change, site)) this.#replace(node, change, site);
    else if (change?.kind === "scalar") this.#updateScalar(node, change, site);
    else if (node.kind === "map") this.#updateMap(node, change as MapChange | undefined, site);
    else this.#updateSeq(node, change as SeqChange | undefined, site);
    if (change) this.#sharing.record(node, change);
  }

  /** Notes that the text of a node is gone. */
  discard(node: Node): void {
    this.#sharing.record(node, null);
    if (node.kind === "scalar") this.#discarded.add(node);
    for (const item of node.items) this.#discardEntry(item);
  }

  #discardEntry(item: Node): void {
    if (item.key) this.discard(item.key);
    this.discard(item);
  }

  #fitsInPlace(node: Node, change: Change, { inFlow }: Site): boolean {
    if (change.old !== node || change.kind === "kept") return false;
    if (change.kind === "scalar") return true;
    if (node.style === "block") return change.size > 0;
    if (node.style === "pair")
      return change.kind === "map" && change.size === 1 && Boolean(change.members.get(node.items[0]?.name ?? ""));
    // An empty collection can only be written with brackets, so they do not call for nested ones.
    const added = change.kind === "map" ? [...change.members.values()] : change.appended;
    return inFlow || node.items.length > 0 || added.every((each) => each?.kind === "scalar");
  }

  #replace(node: Node, change: Change, site: Site): void {
    this.discard(node);
    const value = this.renderer.value(change, { ...site.manner(), inFlow: site.inFlow });
    this.add(replacement(this.#layout, node, value, site, this.renderer.step(value.form)));
  }

  #updateScalar(node: Node, change: ScalarChange, site: Site): void {
    const { scalar } = change;
    const block = this.#syntax.blockTexts.get(node);
    const isText =
      (scalar.kind === "string" || scalar.kind === "binary") && tagFor(scalar, node) === node.properties?.tagText;
    if (block && isText) {
      const [header = ""] = this.#layout.text.slice(node.body, block.contentStart).split(/\s/);
      const text = scalar.kind === "binary" ? scalar.text.replace(/.{1,76}/g, "$&\n") : scalar.text;
      const spelled = spellBlock(text, header, block);
      if (spelled && node.end >= block.contentStart) {
        this.add(
          { start: node.body, end: node.body + header.length, text: spelled.header },
          { start: block.contentStart, end: node.end, text: spelled.content },
        );
        return;
      }
    }
    this.#replace(node, change, site);
  }

  #updateSeq(node: Node, change: SeqChange | undefined, outer: Site): void {
    const site = this.#siteIn(node, outer);
    const replaced = new Map<Node, string[]>();
    for (const [index, item] of node.items.entries()) {
      const itemChange = change?.items.get(index);
      if (itemChange === null) this.#remove(item, replaced);
      else this.update(item, itemChange, site);
    }
    const { entryStart = 0, start = 0, end = 0 } = node.items.at(-1) ?? {};
    const width = start < end && /^- +$/.test(this.#layout.text.slice(entryStart, start)) ? start - entryStart : 2;
    const lines = (changes: readonly Change[] = []): string[] =>
      changes.flatMap((each) => this.renderer.element(each, site.manner(), width));
    this.#splice(node, { replaced, prepended: lines(change?.prepended), appended: lines(change?.appended) }, site);
  }

  #updateMap(node: Node, change: MapChange | undefined, outer: Site): void {
    const site = this.#siteIn(node, outer);
    const wanted = change?.members ?? NO_CHANGES;
    const merges = node.items.filter(mergeSources);
    const changeOf = (item: Node): Change | null | undefined =>
      item.name === undefined || merges.includes(item) ? undefined : wanted.get(item.name);
    // Of two members with one name, the last is the one to change.
    const counting = new Map(node.items.filter(changeOf).map((item) => [item.name, item]));
    const replaced = new Map<Node, readonly string[]>();
    let added = wanted;
    for (const item of node.items) {
      const itemChange = changeOf(item);
      if (item === merges.at(-1)) added = this.#updateMerges(merges, wanted, replaced, site);
      else if (itemChange === null) this.#remove(item, replaced);
      else if (!merges.includes(item)) {
        if (item.key?.hasAlias) this.update(item.key, undefined, { ...site, inFlow: item.key.style !== "block" });
        this.update(item, counting.get(item.name) === item ? itemChange : undefined, site);
      }
    }
    const appended = [...added].flatMap(([name, each]) =>
      each && !counting.has(name) ? this.renderer.member(name, each, site.manner()) : [],
    );
    this.#splice(node, { replaced, prepended: [], appended }, site);
  }

  /** Makes a map inherit nothing that it should not, and returns the members that it must then spell out. */
  #updateMerges(
    merges: readonly Node[],
    wanted: MapChange["members"],
    replaced: Map<Node, readonly string[]>,
    site: Site,
  ): MapChange["members"] {
    const map = site.parent as Node;
    const followed = this.#sharing.followedSources(map, merges);
    const overrides = this.#sharing.overrides(map, wanted, followed);
    if (overrides) {
      for (const merge of merges) {
        if (merge.kind !== "seq") {
          if (!followed.has(merge)) this.update(merge, undefined, site);
          continue;
        }
        const inner = this.#siteIn(merge, site);
        for (const source of merge.items) if (!followed.has(source)) this.update(source, undefined, inner);
      }
      return overrides;
    }
    for (const merge of merges) this.#remove(merge, replaced);
    const own = new Set(map.items);
    const added = new Map(wanted);
    const lines: string[][] = [];
    for (const member of membersOf(map).filter((each) => !own.has(each))) {
      const change = member.name === undefined ? undefined : wanted.get(member.name);
      if (member.name !== undefined) added.delete(member.name);
      if (change !== null) lines.push(this.renderer.memberLike(member, change, site.manner()));
    }
    replaced.set(merges.at(-1) as Node, lines.flat());
    return added;
  }

  #remove(item: Node, replaced: Map<Node, readonly string[]>): void {
    this.#discardEntry(item);
    replaced.set(item, []);
  }

  #splice(node: Node, splice: Splice, site: Site): void {
    if (splice.replaced.size + splice.prepended.length + splice.appended.length === 0) return;
    const layout = this.#layout;
    this.#edits.push(
      node.style === "block" ? spliceBlock(layout, node, splice) : spliceFlow(layout, node, splice, marginAt(site)),
    );
  }

  #siteIn(node: Node, outer: Site): Site {
    const inFlow = node.style !== "block";
    let manner: Manner | undefined;
    return {
      parent: node,
      column: inFlow ? outer.column : this.#layout.column(node.body),
      inFlow,
      manner: () => (manner ??= mannerIn(node, outer.manner())),
    };
  }
}
