import { execFile, execFileSync } from "node:child_process";
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import pg from "pg";
import { Daemon, freePorts, LOOPBACK } from "./daemon.js";

const DEBIAN = "/usr/lib/postgresql";

export interface PostgresServer {
  readonly port: number;
  /** Holds its socket. */
  readonly folder: string;
  readonly daemon: Daemon;
  /** As the superuser `admin`. The caller ends it. */
  connect(database?: string): Promise<pg.Client>;
  query(sql: string, database?: string): Promise<Record<string, unknown>[]>;
  close(): Promise<void>;
}

/** Starts a server in a scratch folder. `files` go into its data folder; unless they say otherwise, it trusts everyone. */
export async function startPostgres(
  settings: Readonly<Record<string, string>> = {},
  files: Readonly<Record<string, string>> = {},
): Promise<PostgresServer> {
  const folder = mkdtempSync(join(tmpdir(), "elektra-postgres-"));
  const data = join(folder, "data");
  // PostgreSQL refuses to run as root.
  const id = (flag: string): number => Number(execFileSync("id", [flag, "nobody"]));
  const owner = process.getuid?.() === 0 ? { uid: id("-u"), gid: id("-g") } : undefined;
  const handOver = (path: string): void => {
    if (owner) chownSync(path, owner.uid, owner.gid);
  };
  handOver(folder);
  const options = { ...owner, cwd: folder };
  const initialize = ["--no-sync", "--auth=trust", "--username=admin", "--encoding=UTF8", "--locale=C", data];
  await promisify(execFile)(programPath("initdb"), initialize, options);
  for (const [name, content] of Object.entries(files)) {
    writeFileSync(join(data, name), content, { mode: 0o600 });
    handOver(join(data, name));
  }

  const [port] = (await freePorts(1)) as [number];
  const all = { listen_addresses: LOOPBACK, port: String(port), unix_socket_directories: folder, ...settings };
  const args = ["-D", data, ...Object.entries(all).flatMap(([name, value]) => ["-c", `${name}=${value}`])];
  const daemon = new Daemon(programPath("postgres"), args, /ready to accept connections/, options);
  await daemon.start();

  const connect = async (database = "postgres"): Promise<pg.Client> => {
    const client = new pg.Client({ host: LOOPBACK, port, user: "admin", database, ssl: false });
    await client.connect();
    return client;
  };
  return {
    port,
    folder,
    daemon,
    connect,
    async query(sql, database) {
      const client = await connect(database);
      return (await client.query<Record<string, unknown>>(sql).finally(() => client.end())).rows;
    },
    async close() {
      await daemon.stop("SIGQUIT");
      rmSync(folder, { recursive: true });
    },
  };
}

/** Debian keeps the server's programs out of PATH. */
function programPath(name: string): string {
  const newest = existsSync(DEBIAN) ? Math.max(...readdirSync(DEBIAN).map(Number)) : undefined;
  return newest === undefined ? name : join(DEBIAN, String(newest), "bin", name);
}
