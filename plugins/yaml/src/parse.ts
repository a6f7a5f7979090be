import { MAX_DEPTH } from "@elektra/core/format";
import {
  type AliasEvent,
  CHOMPING_MODE,
  COLLECTION_STYLE,
  type DocumentEvent,
  type Event,
  EVENT_ID,
  getScalarValue,
  type MappingEvent,
  SCALAR_STYLE,
  type ScalarEvent,
  type SequenceEvent,
} from "js-yaml";
import { Anchors } from "./anchors.js";
import { eventsOf, TOO_DEEP } from "./events.js";
import { Layout } from "./layout.js";
import {
  type BlockText,
  CORE_TAG,
  createNode,
  type Document,
  type Fail,
  type Node,
  type Properties,
  resolved,
  type Style,
  type Syntax,
} from "./syntax.js";

type ValueEvent = ScalarEvent | MappingEvent | SequenceEvent;

export function parse(text: string, fail: Fail): Syntax {
  return new Parser(text, fail).parse();
}

/** Builds nodes from events. Those tell where scalars are; the signs around them are found in the text between. */
class Parser {
  readonly #text: string;
  readonly #layout: Layout;
  readonly #fail: Fail;
  readonly #events: readonly Event[];
  readonly #anchors: Anchors;
  readonly #blockTexts = new Map<Node, BlockText>();
  #handles = new Map<string, string>();
  #next = 0;
  /** The end of the last token that was passed. */
  #at = 0;

  constructor(text: string, fail: Fail) {
    this.#text = text;
    this.#layout = new Layout(text);
    this.#fail = fail;
    this.#events = eventsOf(text, fail);
    this.#anchors = new Anchors(this.#events.length, fail);
  }

  parse(): Syntax {
    const documents: Document[] = [];
    while (this.#next < this.#events.length) documents.push(this.#document());
    return { documents, blockTexts: this.#blockTexts, reusedAnchors: this.#anchors.reused };
  }

  #document(): Document {
    const { explicitStart, directives } = this.#events[this.#next++] as DocumentEvent;
    const tags = directives.flatMap((each) => (each.kind === "tag" ? [[each.handle, each.prefix] as const] : []));
    this.#handles = new Map([["!!", CORE_TAG], ...tags]);
    this.#anchors.startDocument();
    const start = this.#layout.documentStart(this.#at);
    const hasDirectives = this.#text.slice(this.#at, start).search(/^%/m) !== -1;
    this.#at = explicitStart ? start + 3 : start;
    const root = this.#node(0);
    this.#next++;
    return {
      root: root.start === root.end ? undefined : root,
      marker: explicitStart ? start : -1,
      hasDirectives,
      end: this.#layout.lineStart(this.#layout.tokenAfter(this.#at)),
    };
  }

  #node(depth: number): Node {
    const event = this.#events[this.#next++] as ValueEvent | AliasEvent;
    if (depth > MAX_DEPTH) this.#fail(TOO_DEEP, this.#at);
    if (event.type === EVENT_ID.ALIAS) return this.#alias(event, depth);
    if (event.anchorStart === -1) return this.#value(event, depth, undefined);
    const anchor = this.#text.slice(event.anchorStart, event.anchorEnd);
    return this.#anchors.define(anchor, depth, () => this.#value(event, depth, anchor));
  }

  #alias({ anchorStart, anchorEnd }: AliasEvent, depth: number): Node {
    const start = anchorStart - 1;
    const node = createNode("alias", "plain", start, start, undefined, this.#text.slice(anchorStart, anchorEnd));
    node.target = this.#anchors.resolve(node.text, depth, start);
    node.hasAlias = true;
    node.end = this.#at = anchorEnd;
    return node;
  }

  #value(event: ValueEvent, depth: number, anchor: string | undefined): Node {
    this.#anchors.count(depth);
    let properties: Properties | undefined;
    let start = -1;
    if (anchor !== undefined || event.tagStart !== -1) {
      const tagText = event.tagStart === -1 ? undefined : this.#text.slice(event.tagStart, event.tagEnd);
      properties = { anchor, tagText, tag: tagText && this.#resolveTag(tagText) };
      start = this.#layout.tokenAfter(this.#at);
      this.#at = Math.max(event.anchorEnd, event.tagEnd);
    }
    const node =
      event.type === EVENT_ID.SCALAR
        ? this.#scalar(event, start, properties)
        : this.#collection(event, start, properties, depth);
    node.end = this.#at;
    return node;
  }

  #resolveTag(text: string): string {
    if (text.startsWith("!<")) return text.slice(2, -1);
    const handle = text.slice(0, text.lastIndexOf("!") + 1);
    return text === "!" ? text : (this.#handles.get(handle) ?? handle) + text.slice(handle.length);
  }

  #scalar(event: ScalarEvent, start: number, properties: Properties | undefined): Node {
    const { valueStart, valueEnd, style, indent } = event;
    const text = getScalarValue(this.#text, event);
    if (style === SCALAR_STYLE.PLAIN) {
      const body = valueStart === -1 ? this.#at : valueStart;
      this.#at = valueStart === -1 ? body : valueEnd;
      return createNode("scalar", "plain", start, body, properties, text);
    }
    if (style === SCALAR_STYLE.SINGLE_QUOTED || style === SCALAR_STYLE.DOUBLE_QUOTED) {
      this.#at = valueEnd + 1;
      const quotes = style === SCALAR_STYLE.SINGLE_QUOTED ? "single" : "double";
      return createNode("scalar", quotes, start, valueStart - 1, properties, text);
    }
    const block = style === SCALAR_STYLE.LITERAL_BLOCK ? "literal" : "folded";
    const node = createNode("scalar", block, start, this.#layout.tokenAfter(this.#at), properties, text);
    const keeps = event.chomping === CHOMPING_MODE.KEEP;
    this.#blockTexts.set(node, { contentStart: valueStart, indent, keeps });
    this.#at = keeps ? valueEnd - 1 : this.#layout.contentEnd(valueStart, valueEnd, indent);
    return node;
  }

  #collection(
    event: MappingEvent | SequenceEvent,
    start: number,
    properties: Properties | undefined,
    depth: number,
  ): Node {
    const kind = event.type === EVENT_ID.MAPPING ? "map" : "seq";
    const body = this.#layout.tokenAfter(this.#at);
    const style = event.style === COLLECTION_STYLE.BLOCK ? "block" : this.#isPair(event, body) ? "pair" : "flow";
    const node = createNode(kind, style, start, body, properties, "");
    const items: Node[] = [];
    if (style === "flow") this.#at = body + 1;
    while ((this.#events[this.#next] as Event).type !== EVENT_ID.POP) {
      const item = kind === "map" ? this.#member(style, depth + 1) : this.#element(style, depth + 1);
      if (style === "flow") {
        const after = this.#layout.tokenAfter(this.#at);
        if (this.#text[after] === ",") this.#at = (item.comma = after) + 1;
      }
      if (item.hasAlias || item.key?.hasAlias) node.hasAlias = true;
      items.push(item);
    }
    this.#next++;
    if (style === "flow") this.#at = this.#layout.tokenAfter(this.#at) + 1;
    // An array that grew by push has room to spare, which a large file would pay for many times.
    node.items = items.slice();
    return node;
  }

  /** In `[{a: 1}: 2]` the brace is that of the pair's YAML key. */
  #isPair({ type }: MappingEvent | SequenceEvent, body: number): boolean {
    const first = this.#events[this.#next];
    if (type === EVENT_ID.SEQUENCE) return false;
    return this.#text[body] !== "{" || (first?.type === EVENT_ID.MAPPING && first.start === body);
  }

  #element(style: Style, depth: number): Node {
    const entryStart = this.#layout.tokenAfter(this.#at);
    const lead = (this.#at = style === "block" ? entryStart + 1 : entryStart);
    const item = this.#node(depth);
    item.entryStart = entryStart;
    item.lead = lead;
    return item;
  }

  #member(style: Style, depth: number): Node {
    const layout = this.#layout;
    const entryStart = layout.tokenAfter(this.#at);
    const isExplicit = layout.isSign(entryStart, "?");
    this.#at = isExplicit ? entryStart + 1 : entryStart;
    let name = this.#bareName();
    const key = name === undefined ? this.#node(depth) : undefined;
    if (key && resolved(key).kind === "scalar") name = resolved(key).text;

    const colon = layout.tokenAfter(this.#at);
    const hasColon =
      style === "block" && isExplicit
        ? layout.isSign(colon, ":") && layout.column(colon) === layout.column(entryStart)
        : this.#text[colon] === ":";
    if (hasColon) this.#at = colon + 1;
    const item = this.#node(depth);
    item.entryStart = entryStart;
    item.lead = hasColon ? colon + 1 : -1;
    item.name = name;
    item.key = key;
    return item;
  }

  /** Most YAML keys need no node, which halves the nodes of a file. */
  #bareName(): string | undefined {
    const event = this.#events[this.#next] as Event;
    if (event.type !== EVENT_ID.SCALAR || event.style !== SCALAR_STYLE.PLAIN || !event.fast) return undefined;
    if (event.anchorStart !== -1 || event.tagStart !== -1) return undefined;
    this.#next++;
    this.#at = event.valueEnd;
    return this.#text.slice(event.valueStart, event.valueEnd);
  }
}
