import type { Body } from "./render.js";
import { styleAfter, styleIn, styleOf } from "./style.js";
import { type Document, headerOf, isList, type Item, type Node, partsOf } from "./syntax.js";

/** Where the new members of one table or array go. */
export interface Placement extends Body {
  /** The table or array whose items the pairs become. If it is implicit, it gets a header for them. */
  readonly host: Node;
  /** The pair that they follow, or else they are the host's last. */
  readonly afterPair: Item | undefined;
  /** The table, or the root, that the sections follow. */
  readonly afterSection: Node;
  /** Whether an implicit table gets its header even without pairs. */
  readonly isHeaded: boolean;
}

/** Finds the places at which new text means what it should, and keeps that text. */
export class Placements {
  readonly #document: Document;
  readonly #placements = new Map<Node, Placement>();
  readonly #headed = new Set<Node>();

  constructor(document: Document) {
    this.#document = document;
  }

  /** Deeper tables come first, because a header of an outer table array would end the element that they are in. */
  all(): Placement[] {
    return [...this.#placements].sort(([a], [b]) => b.depth - a.depth).map(([, placement]) => placement);
  }

  /** Makes an implicit table a simple one. */
  giveHeader(node: Node): void {
    this.#headed.add(node);
    this.bodyOf(node);
  }

  kindOf(node: Node): Node["kind"] {
    return this.#headed.has(node) ? "simpletable" : node.kind;
  }

  /** `node` may also be a scalar that becomes a dotted table. */
  bodyOf(node: Node): Body {
    const known = this.#placements.get(node);
    if (known) return known;
    const afterPair = isList(node) ? undefined : node.item?.host ? node.item : node.lastPair;
    const host = afterPair?.host ?? (node.kind === "implicit" ? this.#hostOfImplicit(node) : node);
    const afterSection = this.#lastSection(node, host);
    const sectionStyle = styleAfter(this.#document, afterSection);
    const style = host.kind === "implicit" ? sectionStyle.pairs : styleIn(this.#document, host, afterPair);
    const placement = {
      host,
      afterPair,
      afterSection,
      isHeaded: this.#headed.has(node),
      path: partsOf(node, host),
      header: isList(host) ? undefined : headerOf(node),
      pairStyle: host.kind === "array" ? { ...style, equals: this.#equalsIn(host) } : style,
      sectionStyle,
      pairs: [],
      sections: [],
    };
    this.#placements.set(node, placement);
    return placement;
  }

  /** For a value that replaces that of an item. */
  styledLike(item: Item): Body {
    const pairStyle = styleOf(this.#document.text, item);
    return {
      path: [],
      header: undefined,
      pairStyle,
      sectionStyle: { lead: "", pairs: pairStyle },
      pairs: [],
      sections: [],
    };
  }

  /** Dotted keys can reach a table only before a header names it. Otherwise it needs a header of its own. */
  #hostOfImplicit(node: Node): Node {
    for (let table = node; ; table = table.parent as Node) {
      if (this.#headed.has(table)) return table;
      if (!table.item) continue;
      return table.kind === "root" || table.item.start < node.start ? table : node;
    }
  }

  #lastSection(node: Node, host: Node): Node {
    const own = node.lastSection;
    if (!host.item || host.kind === "root") return own ?? host.lastSection ?? host;
    return own && (own.item as Item).start > host.item.start ? own : host;
  }

  #equalsIn(array: Node): string {
    const last = array.items.at(-1)?.node;
    const pair = last?.kind === "inlinetable" ? last.items.at(-1) : array.item;
    return styleOf(this.#document.text, pair).equals;
  }
}
