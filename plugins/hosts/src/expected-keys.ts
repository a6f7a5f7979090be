import { Key, type KeySet } from "@elektra/core";
import { commentMetadata } from "./comments.js";
import type { Host } from "./plan.js";

/** Collects the keys that the new file must read as, from its lines in their order. */
export class ExpectedKeys {
  /** Those that no host has followed yet. They belong to the next one. */
  comments: string[] = [];
  readonly #keys: KeySet;
  readonly #names = new Set<string>();

  constructor(keys: KeySet) {
    this.#keys = keys;
  }

  addComments(comments: readonly string[]): void {
    for (const comment of comments) this.comments.push(comment);
  }

  addHost({ name, address, aliases, comments: { inline, above }, old }: Host): void {
    const metadata = commentMetadata({ inline, above: this.comments.concat(above) });
    // Left out, a repeated line fails the read-back if it comes to stand before the one that is meant to count.
    if (!old?.isRepeated) this.#keys.append(new Key(name, address, metadata));
    for (const alias of aliases) {
      const aliasName = name.child(alias);
      if (!this.#names.has(aliasName.toString())) this.#keys.append(new Key(aliasName, address));
      this.#names.add(aliasName.toString());
    }
    this.comments = [];
  }
}
