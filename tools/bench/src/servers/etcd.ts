import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Daemon, freePorts, LOOPBACK } from "./daemon.js";

export interface EtcdMember {
  readonly port: number;
  readonly daemon: Daemon;
  /** A request to its JSON gateway, without TLS or a user. */
  call(path: string, body?: object): Promise<unknown>;
}

export interface EtcdCluster {
  readonly members: readonly EtcdMember[];
  /** As a mountpoint's definition lists them. */
  readonly endpoints: string;
  close(): Promise<void>;
}

/** Starts a cluster in a scratch folder. With `--cert-file` among `flags`, clients need TLS. */
export async function startEtcd(size = 1, flags: readonly string[] = []): Promise<EtcdCluster> {
  const folder = mkdtempSync(join(tmpdir(), "elektra-etcd-"));
  const ports = await freePorts(2 * size);
  const peers = ports.splice(size).map((port) => `http://${LOOPBACK}:${port}`);
  const scheme = flags.some((flag) => flag.startsWith("--cert-file")) ? "https" : "http";

  const members = ports.map((port, index): EtcdMember => {
    const url = `${scheme}://${LOOPBACK}:${port}`;
    const args = Object.entries({
      name: `m${index}`,
      "data-dir": join(folder, String(index)),
      "listen-client-urls": url,
      "advertise-client-urls": url,
      "listen-peer-urls": peers[index],
      "initial-advertise-peer-urls": peers[index],
      "initial-cluster": peers.map((peer, at) => `m${at}=${peer}`).join(","),
    }).map(([name, value = ""]) => `--${name}=${value}`);
    return {
      port,
      daemon: new Daemon("etcd", [...args, ...flags], /serving (?:insecure )?client (?:requests|traffic)/),
      async call(path, body = {}) {
        const response = await fetch(`${url}/v3/${path}`, { method: "POST", body: JSON.stringify(body) });
        if (!response.ok) throw new Error(await response.text());
        return (await response.json()) as unknown;
      },
    };
  });
  const close = async (): Promise<void> => {
    for (const { daemon } of members) await daemon.stop("SIGKILL");
    rmSync(folder, { recursive: true });
  };
  await Promise.all(members.map(({ daemon }) => daemon.start())).catch(async (error: unknown) => {
    await close();
    throw error;
  });
  return { members, endpoints: ports.map((port) => `${LOOPBACK}:${port}`).join(","), close };
}
