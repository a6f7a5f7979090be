import { ElektraError, ErrorCode } from "@elektra/core";
import type odbc from "odbc";
import type { StoreFailures } from "@elektra/core/backend";
import type { Definition } from "./definition.js";
import { loadLibrary } from "./library.js";

const DRIVER_SAYS = "The ODBC driver says";
const ADVICE: readonly [state: RegExp, advice: string][] = [
  [/^IM0/, "Check the data source in odbc.ini; odbcinst -j tells where that is"],
  [/^28/, "Check the user, and the password in ODBC_PASSWORD, password/env or password/file"],
  [/^08/, "Check that its server is running, and takes this user and password"],
];

/** A longer value makes the buffer grow. By default each cell gets 1 MiB, which makes reading a hundred times slower. */
const CELL_BYTES = 1024;

/** The last turn that was asked for, by queue. */
const queues = new Map<unknown, Promise<void>>();

/** One connection, made when it is needed. Its users take turns. */
export class Link {
  readonly #definition: Definition;
  readonly #failures: StoreFailures;
  readonly #queue: unknown;
  #connection: odbc.Connection | undefined;

  /**
   * Links with the same `queue` take turns with each other too. A call that waits for a lock blocks one of Node's four
   * threads, so a few of them would keep the lock's holder from going on.
   */
  constructor(definition: Definition, failures: StoreFailures, queue?: string) {
    this.#definition = definition;
    this.#failures = failures;
    this.#queue = queue ?? this;
  }

  /** Waits for its turn, and runs `work`, which must be safe to repeat. The caller has to end the turn. */
  async hold<T>(work: () => Promise<T>): Promise<{ result: T; release: () => void }> {
    const release = await this.#takeTurn();
    try {
      const wasOpen = this.#connection !== undefined;
      // The server may have closed an idle connection, and drivers have no common state for that.
      const result = await work().catch((error: unknown) => {
        if (wasOpen && isFromDriver(error)) return work();
        throw error;
      });
      return { result, release };
    } catch (error) {
      release();
      throw error;
    }
  }

  async use<T>(work: () => Promise<T>): Promise<T> {
    const { result, release } = await this.hold(work);
    release();
    return result;
  }

  /** No message shows `secret`. */
  query<Row>(
    sql: string,
    parameters: readonly (string | null)[] = [],
    secret?: string | null,
  ): Promise<odbc.Result<Row>> {
    const timeout = Math.ceil(this.#definition.timeout / 1000);
    const call = (connection: odbc.Connection): Promise<odbc.Result<Row>> =>
      connection.query(sql, parameters as string[], { timeout, initialBufferSize: CELL_BYTES });
    return this.#call(call, secret);
  }

  async hasTable(name: string): Promise<boolean> {
    return (await this.#call((connection) => connection.tables(null, null, name, null))).length > 0;
  }

  begin(): Promise<void> {
    return this.#call((connection) => connection.beginTransaction());
  }

  commit(): Promise<void> {
    return this.#call((connection) => connection.commit());
  }

  /** A connection that fails is closed, which rolls back as well. */
  async rollback(): Promise<void> {
    if (this.#connection) await this.#call((connection) => connection.rollback()).catch(() => undefined);
  }

  async close(): Promise<void> {
    const connection = this.#connection;
    this.#connection = undefined;
    if (connection) await this.#inTime(discard(connection)).catch(() => undefined);
  }

  async #takeTurn(): Promise<() => void> {
    const before = queues.get(this.#queue);
    let release = (): void => undefined;
    const own = new Promise<void>((resolve) => (release = resolve));
    const last = Promise.all([before, own]).then(() => {
      if (queues.get(this.#queue) === last) queues.delete(this.#queue);
    });
    queues.set(this.#queue, last);
    try {
      if (before) await this.#inTime(before);
      return release;
    } catch {
      release();
      throw this.#failures.locked();
    }
  }

  async #call<T>(call: (connection: odbc.Connection) => Promise<T>, secret?: string | null): Promise<T> {
    const connection = (this.#connection ??= await this.#connect());
    const running = Promise.resolve().then(() => call(connection));
    try {
      return await this.#inTime(running);
    } catch (error) {
      // A call cannot be interrupted, so one that is late keeps its connection until it ends.
      this.#connection = undefined;
      void running.catch(() => undefined).then(() => discard(connection));
      throw this.#explain(error, secret);
    }
  }

  async #connect(): Promise<odbc.Connection> {
    const library = loadLibrary(this.#failures);
    const loginTimeout = Math.ceil(this.#definition.timeout / 1000);
    const connecting = library.connect({ connectionString: this.#definition.connectionString(), loginTimeout });
    try {
      return await this.#inTime(connecting);
    } catch (error) {
      connecting.then(discard, () => undefined);
      throw this.#explain(error);
    }
  }

  async #inTime<T>(work: Promise<T>): Promise<T> {
    const { timeout } = this.#definition;
    const reason = `The data source gave no answer in ${timeout / 1000} s. It may be down, or locked by another writer`;
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise<never>((_, reject) => {
      timer = setTimeout(() => {
        reject(this.#failures.of(ErrorCode.Resource, reason));
      }, timeout);
    });
    return Promise.race([work, late]).finally(() => {
      clearTimeout(timer);
    });
  }

  /** Drivers quote the row that they refuse, and that may hold a secret. */
  #explain(error: unknown, secret?: string | null): ElektraError {
    if (error instanceof ElektraError) return error;
    const [first] = (error as Partial<odbc.NodeOdbcError>).odbcErrors ?? [];
    const { state, message } = first ?? { state: "HY000", message: (error as Error).message };
    if (state === "40001" || state === "40P01") return this.#failures.conflict();
    const line = this.#definition.redact(secret ? message.replaceAll(secret, "***") : message);
    const advice = ADVICE.filter(([pattern]) => pattern.test(state)).map(([, text]) => text);
    const reason = [`${DRIVER_SAYS}: ${line.replace(/\n.*/s, "")} (SQLSTATE ${state})`, ...advice].join(". ");
    return this.#failures.of(ErrorCode.Resource, reason);
  }
}

function isFromDriver(error: unknown): boolean {
  return (error as Error).message.startsWith(DRIVER_SAYS);
}

/** Some drivers refuse to close within a transaction. */
async function discard(connection: odbc.Connection): Promise<void> {
  await connection.rollback().catch(() => undefined);
  await connection.close().catch(() => undefined);
}
