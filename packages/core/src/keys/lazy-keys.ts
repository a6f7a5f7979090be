import type { Key } from "./key.js";
import { markSealed } from "./sealed.js";

/** A snapshot whose keys are made when they are first looked at. A search makes a few dozen of them. */
export function lazySnapshot(count: number, make: (position: number) => Key): readonly Key[] {
  const keys = new Array<Key | undefined>(count);
  const positionOf = (property: string | symbol): number | undefined => {
    const position = typeof property === "string" ? Number(property) : NaN;
    return position >= 0 && position < count ? position : undefined;
  };
  const lazy = new Proxy(keys, {
    has: (_keys, property) => positionOf(property) !== undefined || property in keys,
    get(_keys, property): unknown {
      const position = positionOf(property);
      return position === undefined ? Reflect.get(keys, property) : (keys[position] ??= make(position));
    },
  });
  return markSealed(lazy as Key[]);
}
