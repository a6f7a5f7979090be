import { mkdirSync, mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type ElektraError, KeyName, KeySet } from "@elektra/core";
import type { Paths, Plugin } from "@elektra/core/plugin";
import { Kdb } from "@elektra/kdb";
import { addMount, databaseOf, type MountPlan, planMount } from "@elektra/kdb/internal";
import { keysOf } from "./values.js";

/** What a scratch database is opened with. */
export interface ScratchOptions {
  /** As for `Kdb.open`. */
  readonly plugins?: readonly Plugin[];
  /** As for `Kdb.open`. */
  readonly contract?: KeySet;
}

/** A file, as `kdb mount` takes it. A path that starts with `./` is in the scratch database's working directory. */
export interface FileMount {
  /** As for `kdb mount`. */
  readonly path: string;
  /** Without a format among them, the file's name decides. */
  readonly plugins?: readonly string[];
  /** `resolver` unless given. */
  readonly resolver?: string;
  /** For all of its plugins. */
  readonly config?: Readonly<Record<string, string>>;
}

/** A mountpoint with a backend of its own. */
export interface BackendMount {
  /** The name of the plugin. */
  readonly backend: string;
  /** Values by their paths, such as `url`. */
  readonly definition?: Readonly<Record<string, string>>;
}

/** A database whose files are all in one new temporary folder. */
export interface Scratch {
  /** Its first handle. */
  readonly kdb: Kdb;
  /** Its folders. */
  readonly paths: Required<Paths>;
  /** Makes another process use the same database, if it runs in `paths.dir`. */
  readonly env: Readonly<Record<string, string>>;
  /** Those of all its handles, so far. */
  readonly warnings: ElektraError[];
  /** Mounts something, and returns where it is stored; for a cascading mountpoint, where its `user:/` keys are. */
  mount(mountpoint: string, what: FileMount | BackendMount): Promise<string>;
  /** Opens another handle on the same files. */
  open(): Promise<Kdb>;
  /** Closes every handle and removes the folder. */
  close(): Promise<void>;
}

/** Opens an empty database that touches neither `/etc` nor the home folder. */
export async function scratchDatabase(options: ScratchOptions = {}): Promise<Scratch> {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "elektra-")));
  const home = join(folder, "home");
  const paths = {
    home,
    user: join(home, ".config"),
    system: join(folder, "system"),
    spec: join(folder, "spec"),
    dir: join(folder, "work"),
  };
  for (const path of Object.values(paths)) mkdirSync(path, { recursive: true });
  const warnings: ElektraError[] = [];
  const handles: Kdb[] = [];
  const open = async (): Promise<Kdb> => {
    const handle = await Kdb.open({ ...options, paths, onWarning: (warning) => warnings.push(warning) });
    handles.push(handle);
    return handle;
  };
  const kdb = await open();

  return {
    kdb,
    paths,
    env: { HOME: home, XDG_CONFIG_HOME: paths.user, KDB_DB_SYSTEM: paths.system, KDB_DB_SPEC: paths.spec },
    warnings,
    open,
    async mount(mountpoint, what) {
      const database = databaseOf(kdb);
      const name = KeyName.parse(mountpoint);
      await addMount(database, "backend" in what ? backendPlan(name, what) : await filePlan(kdb, name, what));
      return (await database.locate(name.namespace === "cascading" ? name.withNamespace("user") : name)) ?? "";
    },
    async close() {
      for (const handle of handles) await handle.close();
      // A process that a test has just ended may still be writing.
      rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    },
  };
}

function filePlan(
  kdb: Kdb,
  mountpoint: KeyName,
  { path, plugins = [], resolver = "resolver", config }: FileMount,
): Promise<MountPlan> {
  const request = {
    mountpoint,
    path,
    resolver,
    config,
    plugins: plugins.map((name) => ({ name })),
    additions: [{ name: "sync" }],
  };
  return planMount(request, databaseOf(kdb).environment);
}

function backendPlan(name: KeyName, { backend, definition = {} }: BackendMount): MountPlan {
  const plugins = new Map([["backend", { name: backend, config: new KeySet() }]]);
  return { name, assembly: { plugins, config: new KeySet(), definition: new KeySet(keysOf(definition, "system:/")) } };
}
