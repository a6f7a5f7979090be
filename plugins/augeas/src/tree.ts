/** A node of Augeas's tree. Those without a label, such as blank lines, are not shown to us. */
export interface Node {
  readonly label: string;
  /** Empty if it has none. */
  value: string;
  /** Of its value, or else of the node, in bytes of UTF-8. */
  offset: number;
  readonly children: Node[];
}

const TOKEN =
  /<node label="([^"]*)"[^>]*>|<\/node>|<span for="(?:value|node)" start="(\d+)" end="(\d+)"|<value>([^<]*)</g;
const NAMED: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"' };

/** Reads the output of `dump-xml`. That has three kinds of tag, and is not XML if a value holds control characters. */
export function parseDump(dump: string): Node[] {
  const top: Node[] = [];
  const open: Node[] = [];
  for (const [token, label, start, end, value] of dump.matchAll(TOKEN)) {
    const current = open.at(-1);
    if (label !== undefined) {
      const node = { label: unescaped(label), value: "", offset: 0, children: [] };
      (current?.children ?? top).push(node);
      if (!token.endsWith("/>")) open.push(node);
    } else if (token === "</node>") open.pop();
    else if (current && value !== undefined) current.value = unescaped(value);
    else if (current && start !== end) current.offset ||= Number(start);
  }
  return top;
}

function unescaped(text: string): string {
  return text.replace(/&(?:#(\w+)|(\w+));/g, (reference, code?: string, name = "") =>
    code === undefined ? (NAMED[name as string] ?? reference) : String.fromCodePoint(Number(`0${code}`)),
  );
}

const INDEXED = /^(.*)\[([1-9]\d*)\]$/s;

/** The base names of the keys of siblings. A label that is repeated is counted, as `alias[1]` and `alias[2]`. */
export function partsOf(siblings: readonly Node[]): string[] {
  const totals = new Map<string, number>();
  const counted = siblings.map(({ label }) => {
    const index = (totals.get(label) ?? 0) + 1;
    totals.set(label, index);
    return { label, index };
  });
  return counted.map(({ label, index }) =>
    totals.get(label) === 1 && label !== "" && !INDEXED.test(label) ? label : `${label}[${index}]`,
  );
}

export function splitPart(part: string): { label: string; index: number } {
  const [, label = part, index = "1"] = INDEXED.exec(part) ?? [];
  return { label, index: Number(index) };
}

/** Lenses number their entries anew at each read. */
export function isSameLabel(a: string, b: string): boolean {
  return a === b || (/^\d+$/.test(a) && /^\d+$/.test(b));
}
