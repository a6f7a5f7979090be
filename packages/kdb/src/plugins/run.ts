import { ElektraError, ErrorCode, type KeyChange, type KeyName, type KeySet } from "@elektra/core";
import type { Phase, PhaseContext, Source } from "@elektra/core/plugin";
import { asElektraError, type Instance, type PluginHost } from "./host.js";

export type Hook = "get" | "set" | "commit" | "error";

/** What each plugin remembers about one revision. */
export type Memos = ReadonlyMap<Instance, unknown>;

export interface RunStart {
  readonly parent: KeyName;
  readonly memos?: Memos;
  readonly source?: Source;
  readonly changes?: readonly KeyChange[];
}

/** One get or set, as the plugins of one host take part in it. */
export class Run {
  readonly source: Source;
  readonly memos: Map<Instance, unknown>;
  readonly #host: PluginHost;
  readonly #parent: KeyName;
  readonly #changes: readonly KeyChange[];

  constructor(host: PluginHost, { parent, memos, source = {}, changes = [] }: RunStart) {
    this.#host = host;
    this.#parent = parent;
    this.#changes = changes;
    this.memos = new Map(memos);
    this.source = source;
  }

  async call(reference: string, hook: Hook, phase: Phase, keys: KeySet): Promise<void> {
    const instance = await this.#host.open(reference);
    if (!instance) return;
    const { plugin, state } = instance;
    const { memos, source } = this;
    if (!plugin[hook]) {
      // To pass over a plugin that cannot store would report a write that never happened.
      if (phase !== "storage") return;
      const reason = `${this.#parent.toString()} is ${hook === "get" ? "write" : "read"}-only: the plugin ${plugin.name} cannot ${hook} keys`;
      throw new ElektraError(ErrorCode.Interface, reason, { module: "kdb", file: source.location });
    }
    const { name, config, definition, paths, warn } = instance.context;
    const memo = memos.get(instance);
    const run = (other: string, otherKeys: KeySet): Promise<void> => this.call(other, hook, phase, otherKeys);
    const context: PhaseContext = {
      name,
      parent: this.#parent,
      config,
      definition,
      paths,
      warn,
      phase,
      state,
      memo,
      source,
      changes: this.#changes,
      run,
    };
    try {
      await plugin[hook](keys, context);
    } catch (error) {
      throw asElektraError(error, plugin, source.location);
    } finally {
      // Also after a failure, because the rollback needs to know what was begun.
      if (context.memo !== memo) memos.set(instance, context.memo);
    }
  }
}
