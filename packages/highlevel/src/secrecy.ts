import { isSecret } from "@elektra/core/plugin";
import { type Layered, nodesAlong } from "./layers.js";
import { parsePath, type Path } from "./paths.js";
import type { Shape } from "./shape.js";

export const MASK = "[secret]";

/** Knows which paths are secret: by the schema, by the application's list, or by one of their keys. */
export class Secrecy {
  readonly #shape: Shape;
  readonly #listed: readonly Path[];

  constructor(shape: Shape, listed: readonly string[] = []) {
    this.#shape = shape;
    this.#listed = listed.map(parsePath);
  }

  /** False if only a key's own mark can make it secret. */
  get hasRules(): boolean {
    return this.#listed.length > 0 || this.#shape.hasSecrets;
  }

  /** What is below a secret is secret too. */
  covers(path: Path, root?: Layered): boolean {
    return (
      this.#listed.some((listed) => listed.contains(path)) ||
      (this.#shape.hasSecrets && this.#shape.along(path).some(({ isSecret: marked }) => marked)) ||
      (root?.hasSecrets === true && nodesAlong(root, path)[path.parts.length]?.keys.some(isSecret) === true)
    );
  }

  /** The secret texts at and below a path, or in the one text that a path leads into. */
  textsAt(path: Path, root: Layered): string[] {
    const nodes = nodesAlong(root, path);
    const collect = (node: Layered, at: Path): string[] => [
      ...(this.covers(at, root)
        ? node.keys.flatMap(({ value }) => (typeof value === "string" && value !== "" ? value : []))
        : []),
      ...Array.from(node.children).flatMap(([part, child]) => collect(child, at.child(part))),
    ];
    let start = path;
    while (start.parts.length >= nodes.length) start = start.parent();
    const node = nodes.at(-1) as Layered;
    return start === path || node.children.size === 0 ? collect(node, start) : [];
  }
}
