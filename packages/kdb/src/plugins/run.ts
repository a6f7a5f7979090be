import { ElektraError, ErrorCode, type KeyChange, type KeyName, type KeySet } from "@elektra/core";
import type { Phase, PhaseContext, PluginUse, Source } from "@elektra/core/plugin";
import { asElektraError, type Instance, type PluginHost } from "./host.js";

export type Hook = "get" | "set" | "commit" | "error";

/** What each plugin remembers about one revision. */
export type Memos = ReadonlyMap<Instance, unknown>;

export interface RunStart {
  readonly parent: KeyName;
  readonly operation?: object;
  readonly memos?: Memos;
  readonly source?: Source;
  readonly changes?: readonly KeyChange[];
  readonly inScope?: (name: KeyName) => boolean;
  /** Takes a key out of the scope of one plugin. */
  readonly passesOver?: (name: KeyName, instance: Instance, keys: KeySet) => boolean;
  /** Replaces the database's. */
  readonly warn?: (warning: ElektraError) => void;
}

const everything = (): boolean => true;

/** One get or set, as the plugins of one host take part in it. */
export class Run {
  readonly source: Source;
  readonly memos: Map<Instance, unknown>;
  readonly #host: PluginHost;
  readonly #start: RunStart;
  #changes: readonly KeyChange[];

  constructor(host: PluginHost, start: RunStart) {
    this.#host = host;
    this.#start = start;
    this.#changes = start.changes ?? [];
    this.memos = new Map(start.memos);
    this.source = start.source ?? {};
  }

  async call(reference: string, hook: Hook, phase: Phase, keys: KeySet, use?: PluginUse): Promise<void> {
    const instance = await this.#host.open(reference, use);
    if (!instance) return;
    const { plugin, state } = instance;
    const { memos } = this;
    const source = use?.source ?? this.source;
    const parent = use?.parent ?? this.#start.parent;
    if (!plugin[hook]) {
      // To pass over a plugin that cannot store would report a write that never happened.
      if (phase !== "storage") return;
      const reason = `${parent.toString()} is ${hook === "get" ? "write" : "read"}-only: the plugin ${plugin.name} cannot ${hook} keys`;
      throw new ElektraError(ErrorCode.Interface, reason, { module: "kdb", file: source.location });
    }
    const { name, config, definition, paths, exec, settings } = instance.context;
    const changes = this.#changes;
    const { inScope = everything, passesOver, warn = instance.context.warn } = this.#start;
    const memo = memos.get(instance);
    const context: PhaseContext = {
      name,
      parent,
      config,
      definition,
      paths,
      warn,
      exec,
      settings,
      phase,
      operation: this.#start.operation ?? this.#start,
      state,
      memo,
      source,
      changes: use?.parent ? changes.filter((change) => parent.contains(change.name)) : changes,
      inScope: passesOver ? (key): boolean => inScope(key) && !passesOver(key, instance, keys) : inScope,
      contractOf: (other) => this.#host.load(other),
      run: (other, otherKeys, inner) => this.call(other, hook, phase, otherKeys, within(use, inner)),
    };
    try {
      await plugin[hook](keys, context);
      if (!use?.parent && context.changes !== changes) this.#changes = context.changes;
    } catch (error) {
      throw asElektraError(error, plugin, source.location);
    } finally {
      // Also after a failure, because the rollback needs to know what was begun.
      if (context.memo !== memo) memos.set(instance, context.memo);
    }
  }
}

/** What a nested plugin runs belongs to its use, except for the configuration. */
function within(outer: PluginUse | undefined, inner: PluginUse | undefined): PluginUse | undefined {
  return outer ? { ...outer, config: undefined, ...inner, id: `${outer.id}\0${inner?.id ?? ""}` } : inner;
}
