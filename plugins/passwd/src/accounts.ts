import { Key, type KeyName } from "@elektra/core";

/** In the order of a line. */
export const FIELDS = ["name", "passwd", "uid", "gid", "gecos", "home", "shell"] as const;

export type Field = (typeof FIELDS)[number];

/** The field by which accounts are named. */
export type Index = "name" | "uid";

/** The values of all `FIELDS`. */
export type Account = readonly string[];

export function isId(field: Field): boolean {
  return field === "uid" || field === "gid";
}

/** Some systems write nobody's id as -2. */
export const ID = /^-?\d+$/;

/**
 * Names the accounts of one file, which it must be given in order. The system finds the first account of a name or
 * uid, so that has the plain name, and the next ones end in `:2`, `:3` and so on. No field can hold a colon.
 */
export function accountNamer(parent: KeyName, index: Index): (account: Account) => KeyName {
  const counts = new Map<string, number>();
  return (account) => {
    const value = account[FIELDS.indexOf(index)] ?? "";
    const count = (counts.get(value) ?? 0) + 1;
    counts.set(value, count);
    return parent.child(count === 1 ? value : `${value}:${count}`);
  };
}

/** One key for each field. That of the index is the account's own, and has no value. */
export function keysOf(name: KeyName, account: Account, index: Index): Key[] {
  return FIELDS.map((field, at) => (field === index ? new Key(name, null) : new Key(name.child(field), account[at])));
}
