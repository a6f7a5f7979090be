import type { Cluster, Doubt } from "./cluster.js";

const PAGE_BYTES = 4 << 20;
const PAGE_ENTRIES = 8192;

export interface Entry {
  /** Without the prefix. */
  readonly key: string;
  readonly value: Buffer;
}

/** One key, or those from `key` up to, but without, `end`. */
export interface Range {
  readonly key: string;
  readonly end?: string;
}

export type Operation =
  | { readonly get: Range; readonly limit?: number; readonly revision?: string; readonly keysOnly?: true }
  | { readonly put: string; readonly value: Buffer }
  | { readonly remove: Range };

/** That a key has this value; that it is absent, for undefined; or that it exists, for true. */
export interface Condition {
  readonly key: string;
  readonly is: string | undefined | true;
}

export interface Page {
  readonly entries: Entry[];
  readonly hasMore: boolean;
}

export interface Outcome {
  readonly succeeded: boolean;
  /** The cluster's revision, as a decimal number. */
  readonly revision: string;
  /** One for each operation of the branch that was taken. */
  readonly pages: Page[];
}

/** The gateway leaves out whatever is false, zero or empty. */
interface Pair {
  readonly key: string;
  readonly value?: string;
}
interface Answer {
  readonly header: { readonly revision: string };
  readonly succeeded?: true;
  readonly responses?: { readonly response_range?: { readonly kvs?: Pair[]; readonly more?: true } }[];
}
interface WatchMessage {
  readonly result?: { readonly canceled?: true; readonly events?: { readonly type?: "DELETE"; readonly kv: Pair }[] };
}

/** All keys that start with `folder`, which ends in a slash. */
export function within(folder: string): Required<Range> {
  return { key: folder, end: `${folder.slice(0, -1)}0` };
}

/** The keys of a cluster that start with one prefix, in the terms of etcd's JSON gateway. */
export class Prefix {
  readonly #cluster: Cluster;
  readonly #prefix: string;

  constructor(cluster: Cluster, prefix: string) {
    this.#cluster = cluster;
    this.#prefix = prefix;
  }

  async transact(
    conditions: readonly Condition[],
    success: readonly Operation[],
    failure: readonly Operation[] = [],
    doubt?: Doubt,
  ): Promise<Outcome> {
    const body = {
      compare: conditions.map((condition) => this.#condition(condition)),
      success: success.map((operation) => this.#operation(operation)),
      failure: failure.map((operation) => this.#operation(operation)),
    };
    const { header, succeeded, responses = [] } = (await this.#cluster.call("kv/txn", body, doubt)) as Answer;
    const pages = responses.map(({ response_range: { kvs = [], more } = {} }) => ({
      entries: kvs.map((pair) => this.#entry(pair)),
      hasMore: more === true,
    }));
    return { succeeded: succeeded === true, revision: header.revision, pages };
  }

  /** The entries of a range as they were at `revision`, in pages whose length follows the size of the values. */
  async *scan(range: Required<Range>, revision: string, firstPage: number): AsyncGenerator<Entry[]> {
    for (let { key } = range, limit = firstPage; ;) {
      const { pages } = await this.transact([], [{ get: { key, end: range.end }, limit, revision }]);
      const { entries, hasMore } = pages[0] as Page;
      yield entries;
      if (!hasMore) return;
      key = `${(entries.at(-1) as Entry).key}\0`;
      const bytes = entries.reduce((sum, entry) => sum + entry.key.length + entry.value.length, 0);
      limit = Math.min(Math.ceil((limit * PAGE_BYTES) / bytes), 8 * limit, PAGE_ENTRIES);
    }
  }

  /** Calls `onEvents` once the watch stands, and then with what is put in the range. Ends if etcd cancels it. */
  async watch(
    range: Range,
    start: string | undefined,
    signal: AbortSignal,
    onEvents: (entries: Entry[]) => void,
  ): Promise<void> {
    const canceled = new AbortController();
    const body = { create_request: { ...this.#range(range), start_revision: start } };
    const cancel = (): void => {
      canceled.abort();
    };
    signal.addEventListener("abort", cancel);
    await this.#cluster.stream("watch", body, canceled.signal, (message) => {
      const { result } = (message ?? {}) as WatchMessage;
      onEvents(result?.events?.flatMap(({ type, kv }) => (type === "DELETE" ? [] : this.#entry(kv))) ?? []);
      if (!result || result.canceled) cancel();
    });
  }

  /** The first value that the key was given after `revision`. Undefined if etcd has forgotten it. */
  async nextValue(key: string, revision: string): Promise<Buffer | undefined> {
    let value: Buffer | undefined;
    const found = new AbortController();
    const timer = setTimeout(() => {
      found.abort();
    }, this.#cluster.timeout);
    await this.watch({ key }, String(BigInt(revision) + 1n), found.signal, ([first]) => {
      value ??= first?.value;
      if (value) found.abort();
    }).finally(() => {
      clearTimeout(timer);
    });
    return value;
  }

  #key(key: string): string {
    return Buffer.from(this.#prefix + key).toString("base64");
  }

  #entry({ key, value = "" }: Pair): Entry {
    return {
      key: Buffer.from(key, "base64").toString().slice(this.#prefix.length),
      value: Buffer.from(value, "base64"),
    };
  }

  #range({ key, end }: Range): object {
    return { key: this.#key(key), range_end: end === undefined ? undefined : this.#key(end) };
  }

  #condition({ key, is }: Condition): object {
    return typeof is === "string"
      ? { key: this.#key(key), target: "VALUE", result: "EQUAL", value: Buffer.from(is).toString("base64") }
      : { key: this.#key(key), target: "VERSION", result: is ? "GREATER" : "EQUAL", version: "0" };
  }

  #operation(operation: Operation): object {
    if ("put" in operation)
      return { request_put: { key: this.#key(operation.put), value: operation.value.toString("base64") } };
    if ("remove" in operation) return { request_delete_range: this.#range(operation.remove) };
    const { get, limit, revision, keysOnly } = operation;
    return { request_range: { ...this.#range(get), limit, revision, keys_only: keysOnly } };
  }
}
