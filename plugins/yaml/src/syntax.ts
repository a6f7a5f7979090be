/** A `pair` is the map of one member that `[a: 1]` holds, which has no braces. */
export type Style = "plain" | "single" | "double" | "literal" | "folded" | "block" | "flow" | "pair";

export interface Properties {
  readonly anchor: string | undefined;
  /** With its handle resolved. */
  readonly tag: string | undefined;
  /** As the file spells it. */
  readonly tagText: string | undefined;
}

/** A value with its place in the text. Inside a collection it also stands for the entry that holds it. */
export interface Node {
  readonly kind: "scalar" | "alias" | "map" | "seq";
  readonly style: Style;
  /** Where its anchor or tag starts, or else its body. */
  readonly start: number;
  readonly body: number;
  /** A block scalar or block collection ends before its last line end. */
  end: number;
  readonly properties: Properties | undefined;
  /** A scalar's content, or the anchor that an alias names. */
  readonly text: string;
  /** A collection's values. */
  items: readonly Node[];
  /** What an alias stands for. */
  target: Node | undefined;
  /** Whether it is an alias or has one anywhere inside. */
  hasAlias: boolean;

  /** Where its entry starts: at the dash, the question mark or the YAML key. */
  entryStart: number;
  /** The offset after its entry's dash or colon, or -1. */
  lead: number;
  /** Where the comma after it is, or -1. */
  comma: number;
  /** A member's name. Undefined if its YAML key is a collection. */
  name: string | undefined;
  /** A member's YAML key, unless that is a bare word of which the name says everything. */
  key: Node | undefined;
}

/** The lines of a literal or folded scalar. */
export interface BlockText {
  readonly contentStart: number;
  /** -1 if it has no content. */
  readonly indent: number;
  /** Whether the empty lines at its end belong to it. */
  readonly keeps: boolean;
}

export interface Document {
  /** Undefined if it has only white space and comments. */
  readonly root: Node | undefined;
  /** Where its `---` is, or -1. */
  readonly marker: number;
  readonly hasDirectives: boolean;
  /** Where the line after it starts. */
  readonly end: number;
}

export interface Syntax {
  readonly documents: readonly Document[];
  readonly blockTexts: ReadonlyMap<Node, BlockText>;
  /** The names that more than one anchor has. */
  readonly reusedAnchors: ReadonlySet<string>;
}

export type Fail = (reason: string, offset: number) => never;

export const CORE_TAG = "tag:yaml.org,2002:";

export function resolved(node: Node): Node {
  return node.target ?? node;
}

const NO_ITEMS: readonly Node[] = [];

/** `start` is -1 if it has neither anchor nor tag. */
export function createNode(
  kind: Node["kind"],
  style: Style,
  start: number,
  body: number,
  properties: Properties | undefined,
  text: string,
): Node {
  return {
    kind,
    style,
    start: start === -1 ? body : start,
    body,
    end: body,
    properties,
    text,
    items: NO_ITEMS,
    target: undefined,
    hasAlias: false,
    entryStart: body,
    lead: -1,
    comma: -1,
    name: undefined,
    key: undefined,
  };
}
