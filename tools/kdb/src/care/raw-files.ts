import { existsSync } from "node:fs";
import { ElektraError, ErrorCode, Key, KeyName, KeySet } from "@elektra/core";
import { definePlugin, type PhaseContext, type Plugin, type PluginUse, type Source } from "@elektra/core/plugin";
import { Database } from "@elektra/kdb/internal";
import type { Session } from "../session.js";
import { suggestUser } from "./denial.js";
import type { Place } from "./places.js";

/** A file's bytes as they are on disk. No format has read them, and nothing has decrypted them. */
export interface RawFile<P extends Place = Place> {
  readonly place: P;
  readonly location: string;
  /** Undefined if there is no such file. */
  readonly content: Uint8Array | undefined;
}

export interface RawFiles<P extends Place> {
  /** Each once, however many places lead to it. */
  readonly files: readonly RawFile<P>[];
  /** Why each of the others could not be read. */
  readonly failures: readonly ElektraError[];
  /**
   * Changes all of these files or none, and throws a conflict if one has changed since it was read.
   * Undefined removes a file, or empties it if it is a link or another user's.
   */
  replace(contents: ReadonlyMap<RawFile<P>, Uint8Array | undefined>): Promise<void>;
}

interface Use extends PluginUse {
  readonly resolver: string;
  readonly source: Source;
}

const ROOT = KeyName.of("cascading");
const SCOPE = { parents: [ROOT] };

function useOf({ namespace, path, isExact, resolver }: Place, index: number): Use {
  const definition = new KeySet([new Key("system:/path", path), ...(isExact ? [new Key("system:/path/exact")] : [])]);
  return { id: String(index), parent: KeyName.of(namespace), definition, resolver, source: {} };
}

/** A backend of nothing but resolvers, so that these files get the locks and the commit that any set has. */
function backendOf(all: readonly Use[], changed: readonly Use[], failures: Map<Use, ElektraError>): Plugin {
  const inPhases =
    (...phases: string[]) =>
    async (keys: KeySet, { phase, run, warn }: PhaseContext): Promise<void> => {
      // Once the outcome is settled, one file's failure must not keep the others from being released.
      const isSettled = phase === "postcommit" || phase === "rollback";
      for (const use of changed) {
        if (phase === "precommit") await use.source.flush?.();
        if (phases.includes(phase)) await run(use.resolver, keys, use).catch(isSettled ? warn : undefined);
      }
    };
  return definePlugin({
    name: "rawfiles",
    description: "Reads and replaces whole files",
    placements: ["backend"],
    async get(keys, { phase, run }) {
      for (const use of phase === "resolver" ? all : [])
        await run(use.resolver, keys, use).catch((error: unknown) => failures.set(use, error as ElektraError));
    },
    set: inPhases("resolver"),
    commit: inPhases("commit", "postcommit"),
    error: inPhases("rollback"),
  });
}

export async function readRawFiles<P extends Place>(session: Session, places: readonly P[]): Promise<RawFiles<P>> {
  const uses = places.map(useOf);
  const changed: Use[] = [];
  const failures = new Map<Use, ElektraError>();
  const plugins = new Map([["backend", { name: "rawfiles", config: new KeySet() }]]);
  // It needs no closing: between a get and a set, resolvers hold nothing.
  const database = new Database({
    only: { name: ROOT, assembly: { plugins, config: new KeySet(), definition: new KeySet() } },
    plugins: [backendOf(uses, changed, failures)],
    onWarning: session.onWarning,
  });
  const keys = await session.output.during("Reading the files", () => database.get(SCOPE));

  const byFile = new Map<RawFile<P>, Use>();
  const seen = new Set<string>();
  for (const [index, use] of uses.entries()) {
    const { location = "", content } = use.source;
    // A get passes over a user's file that it may not read. A backup must not say that there was none.
    if (!content && !failures.has(use) && existsSync(location)) {
      const details = { module: "kdb", file: location };
      failures.set(use, new ElektraError(ErrorCode.Resource, "You may not read this file. Check its owner", details));
    }
    if (!failures.has(use) && !seen.has(location)) byFile.set({ place: places[index] as P, location, content }, use);
    seen.add(location);
  }

  return {
    files: [...byFile.keys()],
    failures: [...failures.values()],
    async replace(contents) {
      // In the order in which every writer locks.
      for (const [file, content] of [...contents].sort(([a], [b]) => (a.location < b.location ? -1 : 1))) {
        const use = byFile.get(file) as Use;
        Object.assign(use.source, { content: content ?? new Uint8Array(), blank: !content });
        changed.push(use);
      }
      keys.append(new Key("/changed"));
      if (changed.length > 0)
        await session.output
          .during("Writing the files", () => database.set(keys, SCOPE))
          .catch((error: unknown) => suggestUser(session, error));
    },
  };
}

/** For a command that must not go on without all of them. */
export async function readAllRawFiles<P extends Place>(session: Session, places: readonly P[]): Promise<RawFiles<P>> {
  const raw = await readRawFiles(session, places);
  if (raw.failures[0]) throw raw.failures[0];
  return raw;
}
