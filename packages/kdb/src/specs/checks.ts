import { ElektraError, ErrorCode, type Key, type KeyName, type KeySet } from "@elektra/core";
import { borrowKeys, diffKeys, inheritedFrom, snapshotKeys, specifiedMetadata } from "@elektra/core/internal";
import type { Phase, Placement } from "@elektra/core/plugin";
import type { MountTable } from "../mounts/table.js";
import type { GlobalRun, GlobalStart } from "../operations/globals.js";
import type { Instance, PluginHost } from "../plugins/host.js";
import { type Hook, Run, type RunStart } from "../plugins/run.js";
import { checkerOf, inCheckingOrder, NORMALIZERS } from "./checkers.js";

/** A check, and the keys that it is to judge. */
interface Task {
  readonly name: string;
  readonly host: PluginHost;
  readonly placements: readonly Placement[];
  readonly inScope: (name: KeyName) => boolean;
}

const ignore = (): void => undefined;

/** Runs the checks that keys have inherited from their specification, except where the mountpoint has them itself. */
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

  /** The checks judge normalized values, as they do in a get. The keys get their typed spelling back at the end. */
  async #set(tasks: readonly Task[], keys: KeySet): Promise<void> {
    const normalizers = tasks.filter(({ name }) => NORMALIZERS.includes(name));
    const trial = borrowKeys(snapshotKeys(keys));
    if (this.#start.changes?.some(({ name }) => name.namespace === "spec")) {
      // New rules do not refuse old values, but their author should hear of them.
      const copy = borrowKeys(snapshotKeys(keys));
      for (const task of tasks) await this.#run(task, "get", copy, { keep: false });
    }
    for (const task of normalizers) {
      await this.#run(task, "set", trial, { keep: false });
      if (task !== tasks.at(-1)) await this.#run(task, "get", trial, { keep: false, warn: ignore });
    }
    const normalized = snapshotKeys(trial);
    for (const task of tasks.slice(normalizers.length)) await this.#run(task, "set", trial);
    for (const { after } of diffKeys(normalized, snapshotKeys(trial))) if (after) keys.append(after);
    for (const task of normalizers.reverse()) await this.#run({ ...task, inScope: () => false }, "set", keys);
  }

  async #run(
    { name, host, placements, inScope }: Task,
    hook: "get" | "set",
    keys: KeySet,
    { keep = true, ...overrides }: Pick<RunStart, "warn"> & { keep?: boolean } = {},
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
      const mounted = this.#table.mounts.filter((mount) => mount.runs(name));
      const own = (groups.get(name) ?? []).filter(
        (key) => mounted.length === 0 || !mounted.some((mount) => mount === this.#table.ownerOf(key.name)),
      );
      const judged = own.filter((key) => inScope(key.name));
      // In a set, a check also puts back the spelling of the values that it no longer judges.
      if ((hook === "get" ? judged : own).length === 0) continue;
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
