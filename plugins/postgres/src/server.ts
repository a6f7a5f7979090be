import type { ConnectionOptions } from "node:tls";
import { ElektraError, ErrorCode } from "@elektra/core";
import type { ClientConfig, Pool, PoolClient, QueryResultRow } from "pg";
import type { StoreFailures } from "@elektra/core/backend";
import type { Definition } from "./definition.js";

const CONNECTIONS = 4;
const IDLE_MS = 60_000;
/** Lets the server's own time limit speak first, because its answer tells the cause. */
const GRACE = 1.2;

const ADVICE: readonly [state: RegExp, advice: string][] = [
  [/^28/, "Check db/user, and the password in PGPASSWORD, db/password/env or db/password/file"],
  [/^3D000/, "Create it, or check db/name"],
  [/^42501/, "Ask the owner of the database to grant that right"],
  [/^22P05/, "Use a database whose encoding is UTF8"],
];

/** One connection, which its holder has to release. */
export interface Connection {
  query<Row extends QueryResultRow>(text: string, values?: unknown[]): Promise<Row[]>;
  /** One that may be broken, or within a transaction, is closed instead of kept. */
  release(isReusable: boolean): void;
}

/** The SQLSTATE, if the server itself raised the error. */
export function stateOf(error: unknown): string {
  return error instanceof Error && "severity" in error && "code" in error ? String(error.code) : "";
}

/** The connections to one database. While they are idle, they do not keep the process alive. */
export class Server {
  readonly #definition: Definition;
  readonly #failures: StoreFailures;
  readonly #uses = new Set<Promise<unknown>>();
  #subscribing: Promise<unknown> = Promise.resolve();
  #pool: Promise<Pool> | undefined;
  #tls: ConnectionOptions | undefined;
  #lacksTls = false;
  #onNotification: ((payload: string | undefined) => void) | undefined;

  constructor(definition: Definition, failures: StoreFailures) {
    this.#definition = definition;
    this.#failures = failures;
  }

  /** Runs `work`, which must be safe to repeat and leave no transaction open. */
  async use<T>(work: (connection: Connection) => Promise<T>): Promise<T> {
    const running = this.#subscribing.then(() => this.#borrow(work));
    this.#uses.add(running);
    return running.finally(() => this.#uses.delete(running));
  }

  /** Like `use`, but the caller gets the connection. */
  async hold<T>(
    work: (connection: Connection, client: PoolClient) => Promise<T>,
    mayRepeat = true,
  ): Promise<{ connection: Connection; result: T }> {
    const client = await this.#connect();
    const connection: Connection = {
      query: async <Row extends QueryResultRow>(text: string, values?: unknown[]) =>
        (await client.query<Row>(text, values)).rows,
      release(isReusable) {
        client.release(!isReusable);
      },
    };
    try {
      return { connection, result: await work(connection, client) };
    } catch (error) {
      connection.release(false);
      // An idle connection may have died with its server, which is back by now.
      if (mayRepeat && isBroken(error)) return this.hold(work, false);
      throw this.#explain(error);
    }
  }

  /** The connection goes back to the pool while it listens, so that a watcher needs no second one to read. */
  async listen(
    channel: string,
    payload: string,
    signal: AbortSignal,
    notify: (isNotification: boolean) => void,
  ): Promise<void> {
    this.#onNotification = (received) => {
      if (received === payload) notify(true);
    };
    // It takes turns with reads, for the same reason.
    const subscribing = Promise.allSettled(this.#uses).then(() =>
      this.#borrow((connection, client) => connection.query(`LISTEN ${channel}`).then(() => client)),
    );
    this.#subscribing = subscribing.catch(() => undefined);
    const client = await subscribing;
    if (signal.aborted) return;
    await new Promise<void>((resolve) => {
      const finish = (): void => {
        client.off("end", finish);
        resolve();
      };
      client.on("end", finish);
      signal.addEventListener("abort", finish);
      notify(false);
    });
  }

  async close(): Promise<void> {
    await (await this.#pool)?.end();
  }

  async #borrow<T>(work: (connection: Connection, client: PoolClient) => Promise<T>): Promise<T> {
    const { connection, result } = await this.hold(work);
    connection.release(true);
    return result;
  }

  async #connect(): Promise<PoolClient> {
    const pool = await (this.#pool ??= this.#createPool());
    // A new connection gets the certificates as they are now.
    if (pool.idleCount === 0 && !this.#lacksTls) this.#tls = this.#definition.tls?.();
    try {
      return await pool.connect();
    } catch (error) {
      const lacksTls = (error as Error).message.includes("does not support SSL");
      if (!lacksTls || !this.#definition.isTlsOptional) throw this.#explain(error);
      this.#lacksTls = true;
      return this.#connect();
    }
  }

  #password(): string {
    const password = this.#definition.password();
    if (password !== undefined) return password;
    const advice = "Set PGPASSWORD, or mount with db/password/env or db/password/file";
    throw this.#failures.of(ErrorCode.Resource, `PostgreSQL asks for a password. ${advice}`);
  }

  async #createPool(): Promise<Pool> {
    const { default: pg } = await import("pg");
    const { host, port, database, user, timeout } = this.#definition;
    const config = (): ClientConfig => ({
      host,
      port,
      database,
      user,
      password: () => this.#password(),
      ssl: (!this.#lacksTls && this.#tls) ?? false,
      application_name: "elektra",
      keepAlive: true,
      query_timeout: timeout * GRACE,
    });
    class Client extends pg.Client {
      constructor() {
        super(config());
        // pg leaves the socket open if the password cannot be had, and that would keep the process alive.
        this.connection.once("error", () => setImmediate(() => this.connection.stream.destroy()));
      }
    }
    const pool = new pg.Pool({
      Client,
      max: CONNECTIONS,
      connectionTimeoutMillis: timeout * GRACE,
      idleTimeoutMillis: IDLE_MS,
      allowExitOnIdle: true,
    });
    // The pool drops a connection that fails, and whoever uses one hears of it from the query.
    const ignore = (): void => undefined;
    return pool.on("error", ignore).on("connect", (client) => {
      client.on("error", ignore).on("notification", ({ payload }) => this.#onNotification?.(payload));
    });
  }

  /** The cause is left out, because its details may quote a row. */
  #explain(error: unknown): ElektraError {
    if (error instanceof ElektraError) return error;
    const state = stateOf(error);
    if (state === "55P03") return this.#failures.locked();
    const { message, code = "" } = error as NodeJS.ErrnoException;
    if (state !== "") {
      const advice = ADVICE.filter(([pattern]) => pattern.test(state)).map(([, text]) => text);
      return this.#failures.of(ErrorCode.Resource, [`PostgreSQL says: ${message}`, ...advice].join(". "));
    }
    const advice = /certificate|SSL|TLS/.test(message)
      ? "Check db/sslmode and db/sslrootcert"
      : "Check that it is running, and the mountpoint's address";
    const what = /timeout/i.test(message) ? `no answer in ${this.#definition.timeout / 1000} s` : message || code;
    return this.#failures.of(ErrorCode.Resource, `PostgreSQL cannot be reached: ${what}. ${advice}`);
  }
}

function isBroken(error: unknown): boolean {
  if (error instanceof ElektraError) return false;
  const state = stateOf(error);
  return state === "" ? !/timeout/i.test((error as Error).message) : state.startsWith("57P");
}
