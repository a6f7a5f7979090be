import { type ChildProcess, spawn, type SpawnOptions } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";

// The benchmark and the integration tests of the plugins both start their servers with this.

export const LOOPBACK = "127.0.0.1";
const ATTEMPTS = 600;

export async function freePorts(count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, LOOPBACK));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}

/** A server process that can be stopped and started again. */
export class Daemon {
  readonly #spawn: () => ChildProcess;
  readonly #ready: RegExp;
  #child: ChildProcess | undefined;

  /** It is ready when it logs a line that matches `ready`. */
  constructor(program: string, args: readonly string[], ready: RegExp, options: SpawnOptions = {}) {
    const env = { PATH: process.env["PATH"], LC_ALL: "C" };
    this.#spawn = () => spawn(program, args, { ...options, env, stdio: ["ignore", "ignore", "pipe"] });
    this.#ready = ready;
  }

  async start(): Promise<void> {
    const child = (this.#child = this.#spawn());
    let log = "";
    const collect = (chunk: Buffer): void => {
      log += chunk.toString();
    };
    child.stderr?.on("data", collect);
    await once(child, "spawn");
    for (let attempt = 0; !this.#ready.test(log); attempt++) {
      if (child.exitCode !== null || attempt === ATTEMPTS) {
        await this.stop("SIGKILL");
        throw new Error(`${child.spawnfile} did not start:\n${log}`);
      }
      await sleep(50);
    }
    child.stderr?.off("data", collect).resume();
  }

  async stop(signal: NodeJS.Signals): Promise<void> {
    const child = this.#child;
    if (child?.exitCode !== null || child.signalCode !== null) return;
    child.kill(signal);
    await once(child, "exit");
  }
}
