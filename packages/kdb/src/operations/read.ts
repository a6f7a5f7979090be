import { type ElektraError, type Key, KeyName } from "@elektra/core";
import { borrowKeys, linkTargets, readOnlyKeys, snapshotKeys } from "@elektra/core/internal";
import { CACHE_SWITCH } from "../builtin/mountpoints.js";
import { settle } from "../mounts/settle.js";
import type { Mount, Revision } from "../mounts/mount.js";
import type { MountTable } from "../mounts/table.js";
import type { Memos } from "../plugins/run.js";
import { reachOf } from "../specs/reach.js";
import { type GlobalRun, type Globals, memosAfter } from "./globals.js";
import { covers, inAnyNamespace, type Scope, warnerFor } from "./scope.js";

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
  /** What checks and specifications found wrong with them. */
  readonly faults: readonly ElektraError[];
}

const CACHED_READINGS = 64;

/** Carries out gets. While no source has changed, a get costs one look at each, whatever the number of keys. */
export class Reader {
  readonly #table: () => Promise<MountTable>;
  readonly #globals: Globals;
  readonly #warn: (warning: ElektraError) => void;
  readonly #cache = new Map<string, { loaded: ReadonlyMap<Mount, Revision>; reading: Reading }>();

  constructor(table: () => Promise<MountTable>, globals: Globals, warn: (warning: ElektraError) => void) {
    this.#warn = warn;
    this.#table = table;
    this.#globals = globals;
  }

  async read(scope: Scope): Promise<Reading> {
    const table = await this.#table();
    const id = `${scope.exact ? "=" : "<"}${scope.parents.join("\0")}`;
    const mayBePartial = scope.onBroken !== undefined || scope.unchecked === true;
    const cached = mayBePartial ? undefined : this.#cache.get(id);
    if (cached?.reading.table === table && (await isCurrent(cached.loaded))) return cached.reading;

    const { loaded, links } = await this.#load(table, scope);
    await settle(loaded);
    const reading = await this.#assemble(table, scope, loaded, links);
    this.#cache.delete(id);
    if (!mayBePartial) this.#cache.set(id, { loaded, reading });
    if (this.#cache.size > CACHED_READINGS) this.#cache.delete(this.#cache.keys().next().value as string);
    return reading;
  }

  /** Loads the mountpoints of the scope, and then those that its specifications link to. */
  async #load(table: MountTable, scope: Scope): Promise<{ loaded: Map<Mount, Revision>; links: KeyName[] }> {
    const loaded = new Map<Mount, Revision>();
    const tried = new Set<Mount>();
    const mayCache = !scope.isForUpdate && table.settings.lookup(CACHE_SWITCH)?.value !== "0";
    const links = new Map<string, KeyName>();
    const queue = scope.parents.map((name) => ({ name, exact: scope.exact ?? false }));
    for (const { name, exact } of queue) {
      const spec = name.withNamespace("spec");
      const own = table.mountsFor(name, exact);
      // A wildcard far above a name may apply to it.
      const mounts = [...own, ...table.mountsAbove(spec), ...table.mountsFor(spec, exact)];
      const fresh = [...new Set(mounts)].filter((mount) => !tried.has(mount));
      const results = await Promise.allSettled(fresh.map((mount) => mount.load(mayCache)));
      for (const [index, result] of results.entries()) {
        tried.add(fresh[index] as Mount);
        if (result.status === "fulfilled") loaded.set(fresh[index] as Mount, result.value);
        else if (!own.includes(fresh[index] as Mount) && scope.unchecked) continue;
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
    if (reachOf(specsOf(loaded), scope.parents).namespaces) {
      const others = scope.parents.flatMap((name) => table.mountsFor(name.withNamespace("cascading"), scope.exact));
      // They were not asked for, so one that cannot be read counts as empty.
      for (const mount of new Set(others.filter((other) => !tried.has(other))))
        await mount.load().then(
          (revision) => loaded.set(mount, revision),
          () => undefined,
        );
    }
    return { loaded, links: [...links.values()] };
  }

  async #assemble(
    table: MountTable,
    scope: Scope,
    loaded: ReadonlyMap<Mount, Revision>,
    links: readonly KeyName[],
  ): Promise<Reading> {
    const specs = specsOf(loaded);
    const faults: ElektraError[] = [];
    const warn = warnerFor(scope, links, (fault) => {
      faults.push(fault);
      if (!scope.keepsFaults) this.#warn(fault);
    });
    const globals = await this.#globals.start(
      this.#globals.names("get", table, specs.length > 0),
      table,
      { parent: scope.parents[0] as KeyName },
      {
        inScope: reachOf(specs, scope.parents).neighbours ? (): boolean => true : inAnyNamespace(scope, links),
        warn,
      },
    );

    const revisions = new Map(loaded);
    const isSpec = (mount: Mount): boolean => mount.name.namespace === "spec";
    for (const [mount, revision] of loaded) if (isSpec(mount)) revisions.set(mount, await mount.finish(revision, warn));
    const applied = await callGlobals(globals, "storage", table, revisions);
    for (const [mount, revision] of loaded) {
      if (!isSpec(mount))
        revisions.set(
          mount,
          await mount.finish(revision, warn, applied && table.extract(applied, mount, revision.keys)),
        );
    }
    const finished = await callGlobals(globals, "poststorage", table, revisions);
    for (const [mount, revision] of finished ? revisions : [])
      revisions.set(mount, { ...revision, keys: table.extract(finished ?? [], mount, revision.keys) });
    const all = table.merge(keysOf(revisions), finished && table.unstored(finished));
    const pieces = [
      ...scope.parents.map((name) => select(all, name, scope.exact ?? false)),
      ...links.map((name) => select(all, name, true)),
      ...(finished ? [select(all, KeyName.parse("proc:/elektra/gopts"), false)] : []),
    ].filter((keys) => keys.length > 0);
    const visible = pieces.length <= 1 ? (pieces[0] ?? []) : snapshotKeys(readOnlyKeys([]).append(pieces.flat()));
    return {
      table,
      scope,
      links,
      revisions,
      memos: memosAfter(globals),
      all,
      visible,
      faults,
    };
  }
}

export function keysOf(revisions: ReadonlyMap<Mount, Revision>): [Mount, readonly Key[]][] {
  return Array.from(revisions, ([mount, { keys }]) => [mount, keys]);
}

export function specsOf(revisions: ReadonlyMap<Mount, Revision>): Key[] {
  return keysOf(revisions).flatMap(([mount, keys]) => (mount.name.namespace === "spec" ? keys : []));
}

/** The keys of all mountpoints after a phase of the global plugins, if any is placed in it. */
async function callGlobals(
  globals: readonly GlobalRun[],
  phase: "storage" | "poststorage",
  table: MountTable,
  revisions: ReadonlyMap<Mount, Revision>,
): Promise<readonly Key[] | undefined> {
  const placed = globals.filter(({ placements }) =>
    placements.includes(phase === "storage" ? "getstorage" : "postgetstorage"),
  );
  if (placed.length === 0) return undefined;
  const keys = borrowKeys(table.merge(keysOf(revisions)));
  for (const run of placed) await run.call("get", phase, keys);
  return snapshotKeys(keys);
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
