import { type Key, type KeyName, KeySet } from "@elektra/core";
import { mergeSorted, readOnlyKeys, snapshotKeys } from "@elektra/core/internal";
import { STORED } from "../builtin/mountpoints.js";
import type { MountEntry } from "./entry.js";
import type { Mount } from "./mount.js";

/** Which mountpoint holds which keys, at one time. A key belongs to the nearest mountpoint above it. */
export class MountTable {
  readonly mounts: readonly Mount[];
  /** What was mounted, without the built-in mountpoints. */
  readonly entries: readonly MountEntry[];
  /** The keys of `system:/elektra`, which configure the database itself. */
  readonly settings: KeySet;
  readonly #byName: ReadonlyMap<string, Mount>;

  /** Of two mounts with one name, the later counts. */
  constructor(mounts: readonly Mount[], entries: readonly MountEntry[] = [], settings = new KeySet()) {
    this.#byName = new Map(mounts.map((mount) => [mount.name.toString(), mount]));
    this.mounts = [...this.#byName.values()];
    this.entries = entries;
    this.settings = settings;
  }

  /** Undefined for a name that is never stored. */
  ownerOf(name: KeyName): Mount | undefined {
    const text = name.toString();
    // A cut at an escaped slash leaves a dangling backslash, which no mountpoint's name ends in.
    const root = text.indexOf("/");
    for (let end = text.length; end > root; end = text.lastIndexOf("/", end - 1)) {
      const mount = this.#byName.get(text.slice(0, end));
      if (mount) return mount;
    }
    return this.#byName.get(text.slice(0, root + 1));
  }

  /** The mountpoints that hold `parent` and, unless `exact`, the keys below it. */
  mountsFor(parent: KeyName, exact = false): Mount[] {
    const names =
      parent.namespace === "cascading"
        ? [parent, ...STORED.map((namespace) => parent.withNamespace(namespace))]
        : [parent];
    const owners = names.flatMap((name) => this.ownerOf(name) ?? []);
    return exact ? owners : [...owners, ...this.mountsBelow(parent)];
  }

  /** The mountpoints that hold this name and those above it. */
  mountsAbove(name: KeyName): Mount[] {
    const owner = this.ownerOf(name);
    if (!owner) return [];
    return owner.name.toString().endsWith(":/") ? [owner] : [owner, ...this.mountsAbove(owner.name.parent())];
  }

  /** One sorted list of the keys of several sources, without those that a nested mountpoint hides. */
  merge(sources: Iterable<readonly [Mount, readonly Key[]]>, others: readonly Key[] = []): readonly Key[] {
    const lists = [...Array.from(sources, ([mount, keys]) => this.#separate(mount, keys).own), others].filter(
      (keys) => keys.length > 0,
    );
    return mergeSorted(lists);
  }

  /** The keys of a source, after those that `merge` took from it have been changed in `merged`. */
  extract(merged: readonly Key[], mount: Mount, original: readonly Key[]): readonly Key[] {
    const { own } = this.#separate(mount, snapshotKeys(readOnlyKeys(merged).below(mount.name)));
    const keys = mergeSorted([own, this.#separate(mount, original).hidden.sort((a, b) => a.name.compare(b.name))]);
    return keys.length === original.length && keys.every((key, at) => key === original[at]) ? original : keys;
  }

  /** The keys that no mountpoint holds, such as those in `proc:/` and `default:/`. */
  unstored(keys: readonly Key[]): readonly Key[] {
    const all = readOnlyKeys(keys);
    return [...all.below("proc:/"), ...all.below("default:/")];
  }

  async close(): Promise<void> {
    for (const mount of this.mounts) await mount.close();
  }

  mountsBelow(parent: KeyName): Mount[] {
    const text = parent.toString();
    // The test of the text is the cheap one, and spares most names the exact one.
    return this.mounts.filter(({ name }) => name.toString().includes(text) && name.isBelow(parent));
  }

  #separate(mount: Mount, keys: readonly Key[]): { own: readonly Key[]; hidden: Key[] } {
    if (keys.length === 0) return { own: keys, hidden: [] };
    const own = readOnlyKeys(keys);
    const hidden = this.mountsBelow(mount.name).flatMap(({ name }) => [...own.cut(name)]);
    return { own: hidden.length === 0 ? keys : snapshotKeys(own), hidden };
  }
}
