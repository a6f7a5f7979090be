import type { Key } from "@elektra/core";
import { isInForce } from "@elektra/core/rules";
import { type Fault, linksOf, type Surroundings } from "./links.js";

/** A key that references lead to or from. Those that lead from it are held by keys directly below it. */
interface Node {
  readonly edges: { readonly to: Node; readonly source: Key }[];
  /** Its own, and once it is done, any that can be reached from it. */
  fault?: Fault;
  state: "new" | "open" | "done";
}

function groupBy(keys: Iterable<Key>, groupOf: (key: Key) => string): Map<string, Key[]> {
  const groups = new Map<string, Key[]>();
  for (const key of keys) {
    const group = groups.get(groupOf(key));
    if (group) group.push(key);
    else groups.set(groupOf(key), [key]);
  }
  return groups;
}

function ownerOf(holder: Key): string {
  return holder.name.parent().toString();
}

/** The recursive references of a key set. Those of one base name share a graph, so that each is followed once. */
export class Graphs {
  readonly #around: Surroundings;
  readonly #roots: ReadonlyMap<string, Key[]>;
  readonly #alternatives: ReadonlyMap<string, Key[]>;
  readonly #graphs = new Map<string, ReadonlyMap<string, Node>>();

  constructor(around: Surroundings) {
    const marked = (mode: string): Key[] =>
      [...around.keys.filter((key) => key.getMeta("check/reference") === mode)].filter((key) =>
        isInForce(key, around.keys),
      );
    this.#around = around;
    this.#roots = groupBy(marked("recursive"), ({ name }) => name.baseName);
    this.#alternatives = groupBy(marked("alternative"), ownerOf);
  }

  /** A wrong reference or a cycle that can be reached from a key that is marked `recursive`. */
  faultFrom(root: Key): Fault | undefined {
    const { baseName } = root.name;
    const graph = this.#graphs.get(baseName) ?? this.#build(this.#roots.get(baseName) ?? []);
    this.#graphs.set(baseName, graph);
    const start = graph.get(ownerOf(root));
    return start && search(start);
  }

  #build(roots: readonly Key[]): Map<string, Node> {
    const nodes = new Map<string, Node>();
    const nodeOf = (name: string): Node => {
      const node = nodes.get(name) ?? { edges: [], state: "new" };
      nodes.set(name, node);
      return node;
    };
    const holders = new Map(roots.map((root) => [root.name.toString(), root]));
    const reached = new Set<string>();
    for (const holder of holders.values()) {
      const node = nodeOf(ownerOf(holder));
      for (const link of linksOf(holder, true, this.#around)) {
        if ("expectation" in link) {
          node.fault ??= link;
          continue;
        }
        const { source, target, next } = link;
        if (next) holders.set(next.name.toString(), next);
        // The key below the target may be in another namespace than the target.
        for (const name of new Set([target.toString(), ...(next ? [ownerOf(next)] : [])])) {
          node.edges.push({ to: nodeOf(name), source });
          if (reached.has(name)) continue;
          reached.add(name);
          for (const key of this.#alternatives.get(name) ?? []) holders.set(key.name.toString(), key);
        }
      }
    }
    return nodes;
  }
}

/** Depth first, with a stack of its own, because a chain may be as long as the key set. */
function search(start: Node): Fault | undefined {
  const path = start.state === "new" ? [{ node: start, at: 0 }] : [];
  for (let top = path.at(-1); top; top = path.at(-1)) {
    const { node } = top;
    const edge = node.fault ? undefined : node.edges[top.at];
    node.state = edge ? "open" : "done";
    if (!edge) path.pop();
    else if (edge.to.state === "new") path.push({ node: edge.to, at: 0 });
    else {
      node.fault =
        edge.to.state === "open" ? { key: edge.source, expectation: "must not close a cycle" } : edge.to.fault;
      top.at++;
    }
  }
  return start.fault;
}
