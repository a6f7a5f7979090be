import type { KeyName } from "@elektra/core";

/** Printable ASCII without a colon, and not what starts a comment or a signature. */
export const FIELD_NAME = /^(?![#-])[!-9;-~]+$/;

/** Case does not matter to dpkg. */
export function isField(label: string, wanted: string): boolean {
  return label.toLowerCase() === wanted.toLowerCase();
}

/**
 * Names the paragraphs of one file, which it must be given in order. The first of a package has the package's name,
 * and a later one is `libc6:i386`, as dpkg calls it. If that is taken too, `:2`, `:3` and so on follow.
 */
export function packageNamer(parent: KeyName): (packageName: string, architecture: string | undefined) => KeyName {
  const uses = new Map<string, number>();
  return (packageName, architecture) => {
    let part = packageName;
    if (uses.has(part) && architecture && !architecture.includes("\0")) part += `:${architecture}`;
    for (let count; (count = uses.get(part)) !== undefined; part += `:${count + 1}`) uses.set(part, count + 1);
    uses.set(part, 1);
    return parent.child(part);
  };
}

/** The order in which new paragraphs get these names. As keys, `:10` would precede `:2`. */
export function inNamingOrder(parts: Iterable<string>): string[] {
  const count = (part: string): number => Number(/:(\d+)$/.exec(part)?.[1] ?? 1);
  return [...parts].sort((a, b) => count(a) - count(b));
}
