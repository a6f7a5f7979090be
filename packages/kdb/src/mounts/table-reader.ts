import { ElektraError, ErrorCode, type Key, KeyName, type KeySet } from "@elektra/core";
import { readOnlyKeys, snapshotKeys } from "@elektra/core/internal";
import { DEFAULT_MOUNTS, FIXED_MOUNTS, SYSTEM_TABLE_MOUNT, TABLES, USER_TABLE_MOUNT } from "../builtin/mountpoints.js";
import type { Environment } from "../plugins/host.js";
import {
  type MountDefinition,
  type MountEntry,
  type MountPlan,
  mountpointFault,
  namesOf,
  sameDefinition,
} from "./entry.js";
import { Mount } from "./mount.js";
import { MountTable } from "./table.js";

/** Keeps the mount table in step with its two files, so that a long-lived handle sees new mounts. */
export class TableReader {
  readonly #environment: Environment;
  readonly #system: Mount;
  readonly #user: Mount;
  /** Every mount made so far, by name. A replaced one stays open, because an operation may still be using it. */
  readonly #made = new Map<string, Mount[]>();
  readonly #overlays: MountPlan[] = [];
  #latest: { system: readonly Key[]; user: readonly Key[]; table: MountTable } | undefined;

  constructor(environment: Environment) {
    this.#environment = environment;
    this.#system = this.#mount(SYSTEM_TABLE_MOUNT.name, SYSTEM_TABLE_MOUNT);
    this.#user = this.#mount(USER_TABLE_MOUNT.name, USER_TABLE_MOUNT);
  }

  async read(): Promise<MountTable> {
    const { keys: system } = await this.#system.load();
    const { keys: user } = await this.#user.load();
    if (this.#latest?.system === system && this.#latest.user === user) return this.#latest.table;
    const settings = readOnlyKeys(system);
    const entries = [...this.#entries(settings, TABLES.system), ...this.#entries(readOnlyKeys(user), TABLES.user)];
    const all = [
      ...DEFAULT_MOUNTS,
      ...entries,
      ...this.#overlays,
      ...FIXED_MOUNTS,
      SYSTEM_TABLE_MOUNT,
      USER_TABLE_MOUNT,
    ];
    const table = new MountTable(
      all.flatMap((entry) => namesOf(entry.name).map((name) => this.#mount(name, entry))),
      entries,
      settings,
    );
    this.#latest = { system, user, table };
    return table;
  }

  overlay(plan: MountPlan): void {
    this.#overlays.push(plan);
    this.#latest = undefined;
  }

  async close(): Promise<void> {
    for (const mount of [...this.#made.values()].flat()) await mount.close();
  }

  #mount(name: KeyName, entry: MountDefinition): Mount {
    const made = this.#made.get(name.toString()) ?? [];
    let mount = made.find((candidate) => sameDefinition(candidate.entry, entry));
    if (!mount) this.#made.set(name.toString(), [...made, (mount = new Mount(name, entry, this.#environment))]);
    return mount;
  }

  /** Cascading entries sort first, so one for a single namespace wins over them. */
  #entries(stored: KeySet, table: KeyName): MountEntry[] {
    const all = snapshotKeys(stored.below(table));
    const entries: MountEntry[] = [];
    for (let start = all[0]?.name.equals(table) ? 1 : 0, end = start, first; (first = all[start]); start = end) {
      const mountpoint = first.name.parts[table.parts.length] as string;
      const root = table.child(mountpoint);
      const prefix = `${root.toString()}/`;
      do end++;
      while (all[end]?.name.toString().startsWith(prefix));
      const name = this.#checkedName(mountpoint, first);
      if (name) entries.push({ name, root, keys: readOnlyKeys(all.slice(start, end)) });
    }
    return entries;
  }

  #checkedName(mountpoint: string, key: Key): KeyName | undefined {
    let fault: string | undefined;
    try {
      const name = KeyName.parse(mountpoint);
      fault = mountpointFault(name);
      if (fault === undefined) return name;
    } catch {
      fault = "it is not a key name";
    }
    const reason = `The mountpoint ${JSON.stringify(mountpoint)} is ignored: ${fault}`;
    this.#environment.warn(
      new ElektraError(ErrorCode.Installation, reason, { module: "kdb", key: key.name.toString(), ...key.origin }),
    );
    return undefined;
  }
}
