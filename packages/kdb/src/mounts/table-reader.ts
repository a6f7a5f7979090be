import { ElektraError, ErrorCode, type Key, KeyName, type KeySet } from "@elektra/core";
import { DEFAULT_MOUNTS, FIXED_MOUNTS, SYSTEM_TABLE_MOUNT, TABLES, USER_TABLE_MOUNT } from "../builtin/mountpoints.js";
import type { Environment } from "../plugins/host.js";
import type { Memos } from "../plugins/run.js";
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
import { readTableFile, type TableFile } from "./table-file.js";

/** Its keys are parsed when they are first needed. */
class StoredEntry implements MountEntry {
  readonly name: KeyName;
  readonly #table: KeyName;
  readonly #mountpoint: string;
  #keys: KeySet | (() => KeySet);

  constructor(name: KeyName, table: KeyName, mountpoint: string, keys: () => KeySet) {
    this.name = name;
    this.#table = table;
    this.#mountpoint = mountpoint;
    this.#keys = keys;
  }

  get root(): KeyName {
    return this.#table.child(this.#mountpoint);
  }

  get keys(): KeySet {
    return typeof this.#keys === "function" ? (this.#keys = this.#keys()) : this.#keys;
  }
}

/** Keeps the mount table in step with its two files, so that a long-lived handle sees new mounts. */
export class TableReader {
  readonly #environment: Environment;
  readonly #system: Mount;
  readonly #user: Mount;
  /** Every mount made so far, by name. A replaced one stays open, because an operation may still be using it. */
  readonly #made = new Map<string, Mount[]>();
  readonly #files = new Map<Mount, { memos: Memos; file: TableFile }>();
  readonly #overlays: MountPlan[] = [];
  #latest: { system: TableFile; user: TableFile; table: MountTable } | undefined;

  constructor(environment: Environment) {
    this.#environment = environment;
    this.#system = this.#mount(SYSTEM_TABLE_MOUNT.name, SYSTEM_TABLE_MOUNT);
    this.#user = this.#mount(USER_TABLE_MOUNT.name, USER_TABLE_MOUNT);
  }

  async read(): Promise<MountTable> {
    const system = await this.#readFile(this.#system, TABLES.system);
    const user = await this.#readFile(this.#user, TABLES.user);
    if (this.#latest?.system === system && this.#latest.user === user) return this.#latest.table;
    const { settings } = system;
    const entries = [...this.#entries(system, TABLES.system), ...this.#entries(user, TABLES.user)];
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

  async #readFile(mount: Mount, table: KeyName): Promise<TableFile> {
    const known = this.#files.get(mount);
    const run = mount.start({ memos: known?.memos });
    await mount.call(run, "get", "resolver");
    const file = (run.source.unchanged ? known?.file : undefined) ?? readTableFile(mount.name, table, run.source);
    this.#files.set(mount, { memos: run.memos, file });
    return file;
  }

  /** Cascading entries come first, so one for a single namespace wins over them. */
  #entries({ entries }: TableFile, table: KeyName): MountEntry[] {
    const valid: MountEntry[] = [];
    for (const [mountpoint, keysOf] of entries) {
      const name = this.#checkedName(mountpoint, keysOf);
      if (name) valid.push(new StoredEntry(name, table, mountpoint, keysOf));
    }
    return valid;
  }

  #checkedName(mountpoint: string, keysOf: () => KeySet): KeyName | undefined {
    let fault: string | undefined;
    try {
      const name = KeyName.parse(mountpoint);
      fault = mountpointFault(name);
      if (fault === undefined) return name;
    } catch {
      fault = "it is not a key name";
    }
    const key = keysOf().at(0) as Key;
    const reason = `The mountpoint ${JSON.stringify(mountpoint)} is ignored: ${fault}`;
    this.#environment.warn(
      new ElektraError(ErrorCode.Installation, reason, { module: "kdb", key: key.name.toString(), ...key.origin }),
    );
    return undefined;
  }
}
