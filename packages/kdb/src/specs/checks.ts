import { ElektraError, ErrorCode, type Key, type KeyChange, type KeyName, type KeySet } from "@elektra/core";
import { borrowKeys, diffKeys, inheritedFrom, snapshotKeys, specifiedMetadata } from "@elektra/core/internal";
import type { Phase, Placement } from "@elektra/core/plugin";
import type { MountTable } from "../mounts/table.js";
import type { GlobalRun, GlobalStart } from "../operations/globals.js";
import type { Instance, PluginHost } from "../plugins/host.js";
import { type Hook, Run, type RunStart } from "../plugins/run.js";
import { checkerOf, inCheckingOrder, NORMALIZERS, RELATIONS, standsInFor } from "./checkers.js";

/** A check, and the keys that it is to judge. */
interface Task {
  readonly name: string;
  readonly host: PluginHost;
  readonly placements: readonly Placement[];
  readonly inScope: (name: KeyName) => boolean;
}

const ignore = (): void => undefined;

/** Runs the checks that keys have inherited from their specification, except where a mounted one stands in. */
export class SpecChecks implements GlobalRun {
  readonly placements: readonly Placement[] = ["postgetstorage", "presetstorage"];
  readonly memos: Map<Instance, unknown>;
  readonly #hostOf: (name: string) => PluginHost;
  readonly #table: MountTable;
  readonly #start: GlobalStart;

  constructor(hostOf: (name: string) => PluginHost, table: MountTable, start: GlobalStart) {
    this.#hostOf = hostOf;
    this.#table = table;
    this.#start = start;
    this.memos = new Map();
  }

  async call(hook: Hook, _phase: Phase, keys: KeySet): Promise<void> {
    const tasks = await this.#tasks(snapshotKeys(keys), hook);
    if (hook === "set") return this.#set(tasks, keys);
    for (const task of tasks) await this.#run(task, "get", keys);
    dropShadowedDefaults(keys);
  }

  async #set(tasks: readonly Task[], keys: KeySet): Promise<void> {
    const { changes = [] } = this.#start;
    const relations = tasks.filter(({ name }) => RELATIONS.includes(name));
    const singles = tasks.filter((task) => !relations.includes(task));
    if (changes.some(({ name }) => name.namespace === "spec")) {
      // New rules do not refuse old values, but their author should hear of them.
      const copy = borrowKeys(snapshotKeys(keys));
      for (const task of tasks) await this.#run(task, "get", copy, { keep: false });
    }

    const normalized = await this.#judge(singles, keys, changes, relations.length > 0);
    const before = snapshotKeys(normalized);
    for (const task of relations) await this.#run(task, "set", normalized);
    const assigned = diffKeys(before, snapshotKeys(normalized));
    for (const { after } of assigned) if (after) keys.append(after);
    if (assigned.length > 0) {
      const byName = new Map([...assigned, ...changes].map((change) => [change.name.toString(), change]));
      const all = [...byName.values()].sort((a, b) => a.name.compare(b.name));
      await this.#judge(singles, keys, all, false);
    }

    // Booleans and enums may have a spelling that is prescribed for the file.
    for (const task of singles.filter(({ name }) => name === "type"))
      await this.#run({ ...task, inScope: () => false }, "set", keys);
  }

  /** Each check judges what those before it have normalized, as in a get. Returns the keys as the last left them. */
  async #judge(tasks: readonly Task[], keys: KeySet, changes: readonly KeyChange[], isUsed: boolean): Promise<KeySet> {
    const trial = borrowKeys(snapshotKeys(keys));
    for (const task of tasks) {
      await this.#run(task, "set", trial, { keep: task.name !== "type", changes });
      if (NORMALIZERS.includes(task.name) && (isUsed || task !== tasks.at(-1)))
        await this.#run(task, "get", trial, { keep: false, warn: ignore });
    }
    return trial;
  }

  async #run(
    { name, host, placements, inScope }: Task,
    hook: "get" | "set",
    keys: KeySet,
    { keep = true, ...overrides }: Pick<RunStart, "warn" | "changes"> & { keep?: boolean } = {},
  ): Promise<void> {
    if (!placements.includes(hook === "get" ? "postgetstorage" : "presetstorage")) return;
    const run = new Run(host, { ...this.#start, inScope, ...overrides });
    await run.call(name, hook, hook === "get" ? "poststorage" : "prestorage", keys);
    if (!keep) return;
    for (const [instance, memo] of run.memos)
      if (memo !== this.#start.memos?.get(instance)) this.memos.set(instance, memo);
  }

  async #tasks(keys: readonly Key[], hook: Hook): Promise<Task[]> {
    const { inScope, changes = [], warn } = this.#start;
    const groups = groupByChecker(keys);
    const tasks: Task[] = [];
    for (const name of inCheckingOrder(groups.keys())) {
      const mounted = this.#table.mounts.filter((mount) =>
        mount.instances.some((instance) => standsInFor(name, instance)),
      );
      const own = (groups.get(name) ?? []).filter(
        (key) => mounted.length === 0 || !mounted.some((mount) => mount === this.#table.ownerOf(key.name)),
      );
      const judged = own.filter((key) => inScope(key.name));
      if (judged.length === 0) continue;
      const host = this.#hostOf(name);
      try {
        const { plugin } = (await host.open(name)) as Instance;
        const names = new Set(judged.map((key) => key.name.toString()));
        tasks.push({ name, host, placements: plugin.placements, inScope: (key) => names.has(key.toString()) });
      } catch (cause) {
        const changed = new Set(changes.map((change) => change.name.toString()));
        const key = judged.find((each) => hook === "get" || changed.has(each.name.toString()));
        if (key && hook === "set") throw unchecked(key, name, cause);
        if (key) warn(unchecked(key, name, cause));
      }
    }
    return tasks;
  }
}

function groupByChecker(keys: readonly Key[]): Map<string, Key[]> {
  const groups = new Map<string, Key[]>();
  // Keys with the same rules share the list of them.
  const groupsByRules = new Map<readonly string[], Key[][]>();
  for (const key of keys) {
    const rules = specifiedMetadata(key);
    let own = groupsByRules.get(rules);
    if (!own) {
      const checkers = [...new Set(rules.flatMap((entry) => checkerOf(entry) ?? []))];
      for (const name of checkers) if (!groups.has(name)) groups.set(name, []);
      groupsByRules.set(rules, (own = checkers.map((name) => groups.get(name) as Key[])));
    }
    for (const group of own) group.push(key);
  }
  return groups;
}

function unchecked(key: Key, checker: string, cause: unknown): ElektraError {
  const name = key.name.toString();
  const entry = specifiedMetadata(key).find((candidate) => checkerOf(candidate) === checker) ?? "";
  return new ElektraError(ErrorCode.Installation, `${name} cannot be checked. ${(cause as Error).message}`, {
    module: "kdb",
    key: name,
    note: `required by ${String(inheritedFrom(key, entry))} (${entry})`,
    ...key.origin,
    cause,
  });
}

/** Every default is checked, but as in libelektra only those are returned that no other key hides. */
function dropShadowedDefaults(keys: KeySet): void {
  const defaults = snapshotKeys(keys.below("default:/"));
  const shown = defaults.filter(({ name }) => keys.lookup(name.withNamespace("cascading"))?.name.equals(name));
  if (shown.length === defaults.length) return;
  keys.cut("default:/");
  keys.append(shown);
}
