import { type IncomingMessage, request } from "node:http";
import { once } from "node:events";
import type { BackendMount } from "@elektra/testing";
import { LOOPBACK } from "./servers/daemon.js";
import { type EtcdMember, startEtcd } from "./servers/etcd.js";
import { startPostgres } from "./servers/postgres.js";

/** A running server, as the fleet benchmark uses it. */
export interface Engine {
  readonly name: string;
  mount(tree: string): BackendMount;
  /** The server's own counters, so far. */
  work(): Promise<Record<string, number>>;
  /** Watches one value without Elektra, on a connection of its own. */
  bareWatch(onValue: (value: string) => void): Promise<void>;
  bareWrite(value: string): Promise<void>;
  close(): Promise<void>;
}

export async function postgresEngine(): Promise<Engine> {
  const server = await startPostgres({
    max_connections: "250",
    shared_preload_libraries: "pg_stat_statements",
    // Otherwise the first change of a page after a checkpoint logs all of it.
    full_page_writes: "off",
  });
  const writer = await server.connect();
  const clients = [writer];
  await writer.query("CREATE EXTENSION pg_stat_statements; CREATE TABLE bare AS SELECT '' AS value");
  const definition = {
    "db/server": LOOPBACK,
    "db/port": String(server.port),
    "db/user": "admin",
    "db/name": "postgres",
  };
  return {
    name: "postgres",
    mount: (tree) => ({ backend: "postgres", definition: { ...definition, "db/tree": tree } }),
    async work() {
      const { rows } = await writer.query<Record<string, number>>(
        `SELECT sum(calls)::float8 AS requests, sum(rows)::float8 AS rows, sum(wal_bytes)::float8 AS "bytes written",
           sum(shared_blks_hit + shared_blks_read)::float8 AS "pages touched"
         FROM pg_stat_statements WHERE query NOT LIKE '%pg_stat_statements%'`,
      );
      return rows[0] ?? {};
    },
    // A notification holds at most 8,000 bytes and is not queued for the absent, so a client reads the row after it.
    async bareWatch(onValue) {
      const client = await server.connect();
      clients.push(client);
      client.on("notification", () => {
        void client.query<{ value: string }>("SELECT value FROM bare").then(({ rows }) => {
          onValue(rows[0]?.value ?? "");
        });
      });
      await client.query("LISTEN bare");
    },
    async bareWrite(value) {
      await writer.query("WITH changed AS (UPDATE bare SET value = $1) SELECT pg_notify('bare', '')", [value]);
    },
    async close() {
      await Promise.all(clients.map((client) => client.end()));
      await server.close();
    },
  };
}

const ETCD_COUNTERS = {
  requests: /^grpc_server_handled_total\{.*KV.* (\S+)$/gm,
  rows: /^etcd_mvcc_(?:put|range|delete)_total (\S+)$/gm,
  "bytes written": /^etcd_disk_wal_write_bytes_total (\S+)$/gm,
  "bytes sent": /^etcd_network_client_grpc_sent_bytes_total (\S+)$/gm,
};

export async function etcdEngine(): Promise<Engine> {
  const cluster = await startEtcd();
  const [member] = cluster.members as [EtcdMember];
  const key = btoa("bare");
  const streams: IncomingMessage[] = [];
  const post = async (path: string, body: object): Promise<IncomingMessage> => {
    const call = request({ host: LOOPBACK, port: member.port, path, method: "POST" }).end(JSON.stringify(body));
    return ((await once(call, "response")) as [IncomingMessage])[0];
  };
  return {
    name: "etcd",
    mount: (prefix) => ({ backend: "etcd", definition: { endpoints: cluster.endpoints, prefix } }),
    async work() {
      const metrics = await (await fetch(`http://${LOOPBACK}:${member.port}/metrics`)).text();
      const total = (pattern: RegExp): number =>
        [...metrics.matchAll(pattern)].reduce((sum, [, figure]) => sum + Number(figure), 0);
      return Object.fromEntries(Object.entries(ETCD_COUNTERS).map(([name, pattern]) => [name, total(pattern)]));
    },
    async bareWatch(onValue) {
      const stream = await post("/v3/watch", { create_request: { key } });
      streams.push(stream);
      stream.on("data", (chunk: Buffer) => {
        for (const [, value = ""] of chunk.toString().matchAll(/"value":"(.*?)"/g)) onValue(atob(value));
      });
    },
    async bareWrite(value) {
      await once((await post("/v3/kv/put", { key, value: btoa(value) })).resume(), "end");
    },
    async close() {
      for (const stream of streams) stream.destroy();
      await cluster.close();
    },
  };
}
