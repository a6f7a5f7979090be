import { ConflictError, type ElektraError, type Key, type KeyChange, type KeyName } from "@elektra/core";
import { diffKeys, patchKeys, positionOf, rangeOf, setBasis } from "@elektra/core/internal";
import type { Mount, Revision } from "../mounts/mount.js";
import type { MountTable } from "../mounts/table.js";
import type { Environment } from "../plugins/host.js";
import { recordingOf } from "../recording/switches.js";
import { type Basis, misuse, type SetRequest, wasRead } from "./basis.js";
import { Commit, type Part } from "./commit.js";
import { type Globals, memosAfter } from "./globals.js";
import { inLockOrder } from "./lock-order.js";
import { type Reader, specsOf } from "./read.js";
import { covers, coversAll, inAnyNamespace, subjectOf } from "./scope.js";

/** What a set did to one source. */
export interface Written {
  readonly location: string | undefined;
  readonly before: Uint8Array | undefined;
  readonly after: Uint8Array | undefined;
  /** The content must not be shown. */
  readonly secret: boolean;
  readonly changes: readonly KeyChange[];
}

interface Setting {
  readonly reader: Reader;
  readonly table: MountTable;
  readonly globals: Globals;
  readonly environment: Environment;
  readonly dryRun: boolean;
  readonly warn: (warning: ElektraError) => void;
}

/** Works out which sources a set changes and how, commits that, and moves the key set's basis on. */
export async function write(
  request: SetRequest,
  { reader, table, globals, environment, dryRun, warn }: Setting,
): Promise<Written[]> {
  const { scope, changes } = request;
  if (changes.length === 0 && !scope.recording) return [];
  const byMount = groupByMount(changes, table);
  const isKnown =
    [...byMount.keys()].every((mount) => request.basis.revisions.has(mount)) &&
    (request.basis.scopes.some((read) => coversAll(read, changes)) ||
      changes.every(({ name }) => wasRead(request.basis, name)));
  const basis = isKnown ? request.basis : await catchUp(request, reader);

  const parts: Part[] = [];
  for (const [mount, own] of byMount) parts.push(await planPart(mount, basis.revisions.get(mount), own));
  const hasSpec =
    specsOf(basis.revisions).length > 0 || [...byMount.keys()].some(({ name }) => name.namespace === "spec");
  const isNear = inAnyNamespace(scope);
  const inScope = (): boolean => !scope.unchecked;
  const announced = [...changes];
  const operation = {};
  const runs = await globals.start(
    globals.names("set", table, hasSpec),
    table,
    { operation, parent: scope.parents[0] as KeyName, memos: basis.memos, changes: announced },
    {
      inScope,
      warn(warning) {
        const name = subjectOf(warning);
        if (!name || isNear(name)) warn(warning);
      },
    },
  );
  const commit = new Commit({
    table,
    parts: inLockOrder(scope.recording?.amend(parts) ?? parts),
    recording: dryRun ? undefined : (scope.recording ?? (await recordingOf(parts, table, environment))),
    revisions: basis.revisions,
    others: table.unstored(request.current),
    globals: runs,
    operation,
    announced,
    hasSpec,
    inScope,
    warn,
  });
  const outcomes = await (dryRun ? commit.rehearse() : commit.carryOut());

  if (!dryRun) {
    for (const { part, revision } of outcomes) part.mount.remember(revision.memos);
    const revisions = new Map([
      ...basis.revisions,
      ...outcomes.map(({ part, revision }) => [part.mount, revision] as const),
    ]);
    const memos = memosAfter(runs, basis.memos);
    setBasis(request.keys, {
      ...basis,
      revisions,
      memos,
      visible: patchKeys(basis.visible, changes),
    } satisfies Basis);
  }
  return outcomes.map(({ part, revision, changes: own }) => ({
    location: revision.location,
    before: part.base.content,
    after: revision.content,
    secret: revision.secret,
    changes: own,
  }));
}

function groupByMount(changes: readonly KeyChange[], table: MountTable): Map<Mount, KeyChange[]> {
  const groups = new Map<Mount, KeyChange[]>();
  for (let start = 0, end, first; (first = changes[start]); start = end) {
    const { name } = first;
    const mount = table.ownerOf(name);
    if (!mount)
      throw misuse(name, "cannot be stored. Give it one of the namespaces user:/, system:/, dir:/ and spec:/");
    // Its changes go on until its names end, or those of a mountpoint within it begin.
    const later = table.mountsBelow(mount.name).filter((inner) => inner.name.compare(name) > 0);
    end = Math.min(
      rangeOf(changes, mount.name, start)[1],
      ...later.map((inner) => positionOf(changes, inner.name, start)),
    );
    groups.set(mount, (groups.get(mount) ?? []).concat(changes.slice(start, end)));
  }
  return groups;
}

/**
 * The key set was not read from these sources: it is new, came from another handle or parent, or a mount has changed.
 * It may be stored if the database holds just what the key set knows of.
 */
async function catchUp({ basis, scope }: SetRequest, reader: Reader): Promise<Basis> {
  const now = await reader.read(scope);
  const stored = (keys: readonly Key[]): Key[] =>
    keys.filter(({ name }) => covers(scope, name) && now.table.ownerOf(name));
  const [surprise] = diffKeys(stored(basis.visible), stored(now.visible));
  if (surprise) throw unseen(surprise.name);
  return {
    ...basis,
    scopes: [...basis.scopes, scope],
    revisions: new Map([...basis.revisions, ...now.revisions]),
    memos: now.memos,
  };
}

async function planPart(mount: Mount, base: Revision | undefined, changes: readonly KeyChange[]): Promise<Part> {
  const [first] = changes as [KeyChange];
  if (!base) throw unseen(first.name);
  if (!(await mount.isWritable()))
    throw misuse(first.name, `cannot be changed: the mountpoint ${mount.name.toString()} is read-only`);
  const keys = patchKeys(base.keys, changes, (name) => {
    throw unseen(name);
  });
  return { mount, base, changes, keys };
}

function unseen(name: KeyName): ConflictError {
  const key = name.toString();
  return new ConflictError(
    `The database has a state of ${key} that this key set has not seen. Get its parent and repeat the change, or use update`,
    { module: "kdb", key },
  );
}
