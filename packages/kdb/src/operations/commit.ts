import type { ElektraError, Key, KeyChange, KeySet } from "@elektra/core";
import { borrowKeys, ownKeys, snapshotKeys } from "@elektra/core/internal";
import { isSecret, type Phase, type Placement } from "@elektra/core/plugin";
import { type Mount, type Revision, sourceOf } from "../mounts/mount.js";
import type { MountTable } from "../mounts/table.js";
import type { Hook, Run } from "../plugins/run.js";
import type { Recording } from "../recording/recording.js";
import { isLeftToDatabase } from "../specs/checkers.js";
import { assertEncrypted, markSecrets } from "../specs/secrets.js";
import { typedOwnKeys } from "../specs/types.js";
import type { GlobalRun } from "./globals.js";
import { keysOf } from "./read.js";

/** What a set asks of one mountpoint. */
export interface Part {
  readonly mount: Mount;
  readonly base: Revision;
  readonly changes: readonly KeyChange[];
  /** All keys that its source is to hold. */
  readonly keys: readonly Key[];
  /** What to commit, instead of what its plugins would make of the keys. */
  readonly verbatim?: Pick<Revision, "content">;
}

export interface Outcome {
  readonly part: Part;
  readonly revision: Revision;
  /** With their secrets marked. */
  readonly changes: readonly KeyChange[];
}

interface Plan {
  readonly table: MountTable;
  readonly parts: readonly Part[];
  /** Every mountpoint that was read. Global plugins see their keys too. */
  readonly revisions: ReadonlyMap<Mount, Revision>;
  readonly others: readonly Key[];
  readonly globals: readonly GlobalRun[];
  /** The changes as the global plugins are told of them. Those to secrets are marked as soon as that is known. */
  readonly announced: KeyChange[];
  readonly operation: object;
  readonly inScope: () => boolean;
  readonly hasSpec: boolean;
  readonly recording: Recording | undefined;
  readonly warn: (warning: ElektraError) => void;
}

export interface Participant {
  readonly part: Part;
  readonly run: Run;
  keys: KeySet;
  /** As its plugins are told of them. */
  readonly changes?: KeyChange[];
}

type Step = readonly [hook: Hook, phase: Phase, placement: Placement];

const RESOLVE: Step = ["set", "resolver", "setresolver"];
const STORE: readonly Step[] = [
  ["set", "prestorage", "presetstorage"],
  ["set", "storage", "setstorage"],
  ["set", "poststorage", "postsetstorage"],
];
const COMMIT: readonly Step[] = [
  ["commit", "precommit", "precommit"],
  ["commit", "commit", "commit"],
];
const POSTCOMMIT: Step = ["commit", "postcommit", "postcommit"];
const ROLLBACK: readonly Step[] = [
  ["error", "prerollback", "prerollback"],
  ["error", "rollback", "rollback"],
  ["error", "postrollback", "postrollback"],
];

/** Takes all mountpoints of a set through each phase together, so that one failure rolls all of them back. */
export class Commit {
  readonly #plan: Plan;
  readonly #participants: Participant[];
  /** The log of a recording joins after `storage`. Global plugins never see it. */
  readonly #log: Participant[] = [];

  constructor(plan: Plan) {
    this.#plan = plan;
    this.#participants = plan.parts.map((part) => {
      const { base, keys } = part;
      const changes = [...part.changes];
      const own = ownKeys(keys);
      // A key that replaces a secret one is secret too.
      const replaced = new Set(changes.filter(({ before }) => before && isSecret(before)).map(({ after }) => after));
      const wasSecret = (at: number): boolean => base.secret || isSecret(keys[at] as Key) || replaced.has(keys[at]);
      return {
        part,
        changes,
        keys: borrowKeys(own === keys && !base.secret && replaced.size === 0 ? keys : markSecrets(own, wasSecret)),
        run: part.mount.start({
          operation: plan.operation,
          memos: base.memos,
          source: sourceOf(base),
          changes,
          inScope: plan.inScope,
          passesOver: plan.hasSpec ? isLeftToDatabase : undefined,
        }),
      };
    });
  }

  async carryOut(): Promise<Outcome[]> {
    let outcomes: Outcome[];
    try {
      await this.#step(RESOLVE);
      outcomes = await this.rehearse();
      for (const step of COMMIT) await this.#step(step);
    } catch (error) {
      for (const step of ROLLBACK) await this.#conclude(step);
      throw error;
    }
    await this.#conclude(POSTCOMMIT);
    return outcomes;
  }

  /** Checks the keys and makes the new content, which takes no lock and changes no source. */
  async rehearse(): Promise<Outcome[]> {
    for (const step of STORE) await this.#step(step);
    return this.#participants.map(({ part, run, changes }) => ({
      part,
      changes: changes ?? part.changes,
      // The memos stay live, because the commit adds to them.
      revision: {
        keys: part.keys,
        memos: run.memos,
        location: run.source.location,
        content: run.source.content,
        secret: run.source.secret ?? false,
      },
    }));
  }

  async #step(step: Step): Promise<void> {
    const [hook, phase] = step;
    await this.#callGlobals(step);
    for (const participant of [...this.#participants, ...this.#log]) {
      if (phase === "prestorage") this.#announceSecrets(participant);
      if (participant.part.verbatim && (phase === "prestorage" || phase === "storage")) {
        participant.run.source.content = participant.part.verbatim.content;
        continue;
      }
      if (phase === "storage") {
        const stored = participant.part.mount.hasTypedFormat ? typedOwnKeys : ownKeys;
        participant.keys = borrowKeys(stored(snapshotKeys(participant.keys)));
      }
      await participant.part.mount.call(participant.run, hook, phase, participant.keys);
    }
    await this.#plan.recording?.after(phase, this.#participants, this.#plan.operation, this.#log);
  }

  /** A specification may make a new key secret, of which the plugins that log changes must know. */
  #announceSecrets({ part, keys, changes }: Participant): void {
    const mark = (key: Key | undefined): Key | undefined => key && markSecrets([key], () => true)[0];
    const current = keys.filter(isSecret);
    if (current.size === 0) return;
    for (const list of [this.#plan.announced, changes ?? []]) {
      for (const [at, { name, before, after }] of list.entries()) {
        const key = after && current.lookup(name);
        if (!key) continue;
        assertEncrypted(key, part.mount);
        list[at] = { name, before: mark(before), after: mark(after) };
      }
    }
  }

  /** A step after the outcome is settled. Locks go first, and a failure is only a warning. */
  async #conclude(step: Step): Promise<void> {
    const [hook, phase] = step;
    const warn = (error: unknown): void => {
      this.#plan.warn(error as ElektraError);
    };
    for (const { part, run, keys } of [...this.#participants, ...this.#log])
      await part.mount.call(run, hook, phase, keys).catch(warn);
    await this.#callGlobals(step, warn);
  }

  async #callGlobals([hook, phase, placement]: Step, onFailure?: (error: unknown) => void): Promise<void> {
    const { table, revisions, others } = this.#plan;
    const globals = this.#plan.globals.filter(({ placements }) => placements.includes(placement));
    if (globals.length === 0) return;
    const sources = new Map([
      ...keysOf(revisions),
      ...this.#participants.map(({ part, keys }) => [part.mount, snapshotKeys(keys)] as const),
    ]);
    const merged = borrowKeys(table.merge(sources, others));
    for (const run of globals) await run.call(hook, phase, merged).catch(onFailure);
    const changed = snapshotKeys(merged);
    for (const participant of this.#participants) {
      const { mount } = participant.part;
      participant.keys = borrowKeys(table.extract(changed, mount, sources.get(mount) ?? []));
    }
  }
}
