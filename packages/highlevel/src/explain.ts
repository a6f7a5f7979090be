import type { Key, KeyName, Namespace } from "@elektra/core";
import { isSecret } from "@elektra/core/plugin";
import { nodesAlong, sourceKey } from "./layers.js";
import { type Path, pathText } from "./paths.js";
import { masked, valueAt } from "./snapshot.js";
import type { Application, State } from "./state.js";

/** A value, and where it comes from. */
export interface ValueSource {
  /** The name of its key. */
  readonly key: string;
  /** `proc` for the command line and the environment. `default` for the schema and the specification. */
  readonly namespace: Namespace;
  /** `[secret]` in place of a secret. */
  readonly value: unknown;
  /** A path or an address, a variable such as `$SHOP_PORT`, or an option such as `--port`. */
  readonly file?: string;
  /** Counted from 1. */
  readonly line?: number;
  /** Counted from 1. */
  readonly column?: number;
}

/** The value that counts. */
export interface Explanation extends ValueSource {
  /** The values that it wins over, with the nearest first. Those of keys are text. */
  readonly shadowed: readonly ValueSource[];
}

function sourceOf(name: KeyName, value: unknown, key?: Key): ValueSource {
  return { key: name.toString(), namespace: name.namespace, value, ...key?.origin };
}

export function explain(
  path: Path,
  { value, root }: State,
  { parent, shape, secrecy, overridden }: Application,
): Explanation {
  const key = sourceKey(root, path);
  const name = parent.join(pathText(path));
  const stored = nodesAlong(root, path)[path.parts.length]?.keys ?? [];
  const variable = overridden.lookup(name.withNamespace("proc"));
  const others = [...(variable ? [variable] : []), ...stored].filter((other) => other !== key);
  const isHidden = (at: Path): boolean => secrecy.covers(at, root) || others.some(isSecret);
  const shadowed = others.map((other) => sourceOf(other.name, masked(other.value, isHidden, path), other));
  const fallback = stored[0]?.getMeta("default") ?? shape.at(path)?.get("default");
  if (key && fallback !== undefined && !stored.some((each) => each.name.namespace === "default"))
    shadowed.push(sourceOf(name.withNamespace("default"), masked(fallback, isHidden, path)));
  return {
    ...sourceOf(key?.name ?? name.withNamespace("default"), masked(valueAt(value, path), isHidden, path), key),
    shadowed,
  };
}
