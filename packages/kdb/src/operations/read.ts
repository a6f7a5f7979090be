import type { ElektraError, Key, KeyName } from "@elektra/core";
import { borrowKeys, linkTargets, readOnlyKeys, snapshotKeys } from "@elektra/core/internal";
import type { Mount, Revision } from "../mounts/mount.js";
import type { MountTable } from "../mounts/table.js";
import type { Memos } from "../plugins/run.js";
import type { Globals } from "./globals.js";

/** Which keys an operation is about. */
export interface Scope {
  readonly parents: readonly KeyName[];
  /** The keys of these very names, and not those below them, so that nested mountpoints stay closed. */
  readonly exact?: boolean;
  /** Told of each mountpoint that cannot be read, which is then left out instead of failing the get. */
  readonly onBroken?: (error: ElektraError) => void;
}

/** The outcome of a get. It never changes. */
export interface Reading {
  readonly table: MountTable;
  readonly scope: Scope;
  /** The names that specifications in the scope link to. */
  readonly links: readonly KeyName[];
  readonly revisions: ReadonlyMap<Mount, Revision>;
  /** Of the global plugins. */
  readonly memos: Memos;
  /** Every key of the mountpoints that were read. */
  readonly all: readonly Key[];
  /** Those in the scope, and those that it links to. */
  readonly visible: readonly Key[];
}

const CACHED_READINGS = 64;

export function covers({ parents, exact }: Scope, name: KeyName): boolean {
  return parents.some((parent) => parent.contains(name) && !(exact && name.isBelow(parent)));
}

/** Carries out gets. While no source has changed, a get costs one look at each, whatever the number of keys. */
export class Reader {
  readonly #table: () => Promise<MountTable>;
  readonly #globals: Globals;
  readonly #cache = new Map<string, { loaded: ReadonlyMap<Mount, Revision>; reading: Reading }>();

  constructor(table: () => Promise<MountTable>, globals: Globals) {
    this.#table = table;
    this.#globals = globals;
  }

  async read(scope: Scope): Promise<Reading> {
    const table = await this.#table();
    const id = `${scope.exact ? "=" : "<"}${scope.parents.join("\0")}`;
    const cached = scope.onBroken ? undefined : this.#cache.get(id);
    if (cached?.reading.table === table && (await isCurrent(cached.loaded))) return cached.reading;

    const { loaded, links } = await this.#load(table, scope);
    const reading = await this.#assemble(table, scope, loaded, links);
    this.#cache.delete(id);
    if (!scope.onBroken) this.#cache.set(id, { loaded, reading });
    if (this.#cache.size > CACHED_READINGS) this.#cache.delete(this.#cache.keys().next().value as string);
    return reading;
  }

  /** Loads the mountpoints of the scope, and then those that its specifications link to. */
  async #load(table: MountTable, scope: Scope): Promise<{ loaded: Map<Mount, Revision>; links: KeyName[] }> {
    const loaded = new Map<Mount, Revision>();
    const tried = new Set<Mount>();
    const links = new Map<string, KeyName>();
    const queue = scope.parents.map((name) => ({ name, exact: scope.exact ?? false }));
    for (const { name, exact } of queue) {
      const spec = name.withNamespace("spec");
      const own = table.mountsFor(name, exact);
      const mounts = [...own, ...table.mountsFor(spec, exact)];
      const fresh = [...new Set(mounts)].filter((mount) => !tried.has(mount));
      const results = await Promise.allSettled(fresh.map((mount) => mount.load()));
      for (const [index, result] of results.entries()) {
        tried.add(fresh[index] as Mount);
        if (result.status === "fulfilled") loaded.set(fresh[index] as Mount, result.value);
        else if (!own.includes(fresh[index] as Mount) && !this.#globals.appliesSpec) continue;
        else if (scope.onBroken) scope.onBroken(result.reason as ElektraError);
        else throw result.reason;
      }

      if (name.namespace !== "cascading") continue;
      const specs = mounts
        .filter((mount) => mount.name.namespace === "spec")
        .flatMap((mount) => select(loaded.get(mount)?.keys ?? [], spec, exact));
      for (const target of specs.flatMap(linkTargets)) {
        if (covers(scope, target) || links.has(target.toString())) continue;
        links.set(target.toString(), target);
        queue.push({ name: target, exact: true });
      }
    }
    return { loaded, links: [...links.values()] };
  }

  async #assemble(
    table: MountTable,
    scope: Scope,
    loaded: ReadonlyMap<Mount, Revision>,
    links: readonly KeyName[],
  ): Promise<Reading> {
    const names = this.#globals.names("get", table, hasSpec(loaded));
    const globals = (await this.#globals.start(names, { parent: scope.parents[0] as KeyName })).filter(
      ({ placements }) => placements.includes("postgetstorage"),
    );
    let changed: readonly Key[] | undefined;
    if (globals.length > 0) {
      const keys = borrowKeys(table.merge(keysOf(loaded)));
      for (const { name, run } of globals) await run.call(name, "get", "poststorage", keys);
      changed = snapshotKeys(keys);
    }

    const revisions = new Map<Mount, Revision>();
    for (const [mount, revision] of loaded) {
      revisions.set(mount, await mount.finish(revision, changed && table.extract(changed, mount, revision.keys)));
    }
    const all = table.merge(keysOf(revisions), changed && table.unstored(changed));
    const pieces = [
      ...scope.parents.map((name) => select(all, name, scope.exact ?? false)),
      ...links.map((name) => select(all, name, true)),
    ].filter((keys) => keys.length > 0);
    const visible = pieces.length <= 1 ? (pieces[0] ?? []) : snapshotKeys(readOnlyKeys([]).append(pieces.flat()));
    return {
      table,
      scope,
      links,
      revisions,
      memos: new Map(globals.flatMap(({ run }) => [...run.memos])),
      all,
      visible,
    };
  }
}

export function keysOf(revisions: ReadonlyMap<Mount, Revision>): [Mount, readonly Key[]][] {
  return Array.from(revisions, ([mount, { keys }]) => [mount, keys]);
}

export function hasSpec(revisions: ReadonlyMap<Mount, Revision>): boolean {
  return keysOf(revisions).some(([mount, keys]) => mount.name.namespace === "spec" && keys.length > 0);
}

function select(keys: readonly Key[], parent: KeyName, exact: boolean): readonly Key[] {
  if (keys.length === 0) return keys;
  const below = snapshotKeys(readOnlyKeys(keys).below(parent));
  return exact ? below.filter(({ name }) => !name.isBelow(parent)) : below;
}

async function isCurrent(loaded: ReadonlyMap<Mount, Revision>): Promise<boolean> {
  // A mountpoint that fails may no longer be needed. If it is, the fresh reading reports it.
  const checks = Array.from(loaded, ([mount, revision]) =>
    mount.load().then(
      (now) => now === revision,
      () => false,
    ),
  );
  return (await Promise.all(checks)).every(Boolean);
}
