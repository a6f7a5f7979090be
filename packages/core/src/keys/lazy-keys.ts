import type { Key } from "./key.js";
import { markSealed } from "./sealed.js";

/** One array for a million keys would take longer to make than the search does. */
const PAGE = 1024;

/** A snapshot whose keys are made when they are first looked at. A search makes a few dozen of them. */
export function lazySnapshot(count: number, make: (position: number) => Key): readonly Key[] {
  const pages = new Array<Key[] | undefined>(Math.ceil(count / PAGE));
  const positionOf = (property: string | symbol): number | undefined => {
    const position = typeof property === "string" ? Number(property) : NaN;
    return position >= 0 && position < count ? position : undefined;
  };
  const lazy = new Proxy<Key[]>([], {
    has: (array, property) => positionOf(property) !== undefined || property in array,
    get(array, property): unknown {
      if (property === "length") return count;
      const position = positionOf(property);
      if (position === undefined) return Reflect.get(array, property);
      const page = (pages[Math.floor(position / PAGE)] ??= new Array<Key>(PAGE));
      return (page[position % PAGE] ??= make(position));
    },
  });
  return markSealed(lazy);
}
