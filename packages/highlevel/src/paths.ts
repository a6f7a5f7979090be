import { type ElektraError, KeyName } from "@elektra/core";

/** The paths of all members and elements of a value, such as `server/port` and `hosts/#0`. */
export type ConfigPath<T, Depth extends unknown[] = []> = unknown extends T
  ? string
  : T extends Date | Uint8Array | URL | RegExp
    ? never
    : T extends object
      ? Depth["length"] extends 8
        ? string
        : T extends readonly (infer Item)[]
          ? `#${number}` | `#${number}/${ConfigPath<Item, [...Depth, 0]>}`
          : { [Name in keyof T & string]: Name | `${Name}/${ConfigPath<T[Name], [...Depth, 0]>}` }[keyof T & string]
      : never;

/** The type of the member or element at a path. */
export type ValueAt<T, Path extends string> = unknown extends T
  ? unknown
  : Path extends `${infer First}/${infer Rest}`
    ? ValueAt<ValueAt<T, First>, Rest>
    : T extends readonly (infer Item)[]
      ? Item
      : Path extends keyof T
        ? T[Path]
        : never;

/** Read-only at every depth. */
export type Frozen<T> = T extends Date | Uint8Array | URL | RegExp | ((...args: never[]) => unknown)
  ? T
  : T extends object
    ? { readonly [Name in keyof T]: Frozen<T[Name]> }
    : T;

/** A path from the root of the configuration is held as a cascading name, so it has one spelling and knows its parts. */
export type Path = KeyName;

export const ROOT_PATH: Path = KeyName.of("cascading");

export function parsePath(text: string): Path {
  return ROOT_PATH.join(text);
}

export function pathText(path: Path): string {
  return path.relativeTo(ROOT_PATH);
}

/** The path of a key, or of the key that an error is about. Undefined if that is not at or below `parent`. */
export function pathOf(subject: KeyName | ElektraError, parent: KeyName): Path | undefined {
  const name =
    subject instanceof KeyName ? subject : subject.key === undefined ? undefined : KeyName.parse(subject.key);
  return name && parent.contains(name) ? parsePath(name.relativeTo(parent)) : undefined;
}
