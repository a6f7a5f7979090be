import type { Key, KeyChange, KeyName, KeySet } from "@elektra/core";
import { snapshotKeys } from "@elektra/core/internal";
import { isSecret, type Phase } from "@elektra/core/plugin";
import type { Mount, Revision } from "../mounts/mount.js";
import type { Part, Participant } from "../operations/commit.js";
import type { Environment } from "../plugins/host.js";
import { isSameState } from "./key-states.js";
import { Log } from "./log.js";
import { SourceLog } from "./source-log.js";
import { stepOf } from "./step.js";

/** What an undo does to one source, besides changing its keys. */
export interface Reversal {
  readonly base: Revision;
  readonly verbatim: Part["verbatim"];
  readonly undone: readonly KeyChange[];
  /** Nothing of this source stays on record. */
  readonly isComplete: boolean;
  /** The file goes if it has nothing left to hold. */
  readonly isCreated: boolean;
}

/** Makes the log a file of one commit, so that the changes and their record are stored together or not at all. */
export class Recording {
  /** Filled by an undo. */
  readonly reversals = new Map<Mount, Reversal>();
  readonly #environment: Environment;
  readonly #covers: (name: KeyName) => boolean;
  readonly #secrets = new Map<Mount, Key[]>();

  constructor(environment: Environment, covers: (name: KeyName) => boolean) {
    this.#environment = environment;
    this.#covers = covers;
  }

  /** The parts of the set, with those whose bytes an undo knows. Such a part may change no key. */
  amend(parts: readonly Part[]): Part[] {
    const byMount = new Map(parts.map((part) => [part.mount, part]));
    for (const [mount, { base, verbatim }] of this.reversals) {
      if (verbatim) byMount.set(mount, { mount, base, changes: [], keys: base.keys, ...byMount.get(mount), verbatim });
    }
    return [...byMount.values()];
  }

  /** Called after each phase. After `storage` it adds the log to `joined`, for the commit to take along. */
  async after(
    phase: Phase,
    participants: readonly Participant[],
    operation: object,
    joined: Participant[],
  ): Promise<void> {
    if (phase === "prestorage") {
      // A specification's marks are on the keys now, and gone in the next phase.
      for (const { part, keys } of participants) {
        const all = [...part.base.keys, ...part.keys, ...snapshotKeys(keys)];
        this.#secrets.set(part.mount, all.filter(isSecret));
      }
    }
    if (phase !== "storage") return;
    const entries: ((keys: KeySet) => void)[] = [];
    for (const participant of participants) {
      const { mount, changes } = participant.part;
      if (this.reversals.has(mount) || changes.some(({ name }) => this.#covers(name)))
        entries.push(await this.#entryOf(participant));
    }
    await (
      await Log.of(this.#environment)
    ).join(operation, joined, (keys) => {
      for (const enter of entries) enter(keys);
      for (const [mount, reversal] of this.reversals) {
        if (!participants.some(({ part }) => part.mount === mount))
          forgetUndone(new SourceLog(keys, mount.name, reversal.base.location), reversal);
      }
    });
  }

  async #entryOf(participant: Participant): Promise<(keys: KeySet) => void> {
    const { part, run } = participant;
    const reversal = this.reversals.get(part.mount);
    const logIn = (keys: KeySet): SourceLog => new SourceLog(keys, part.mount.name, part.base.location);
    if (reversal?.isComplete) {
      if (reversal.isCreated && run.source.blank) run.source.content = undefined;
      return (keys) => {
        logIn(keys).remove();
      };
    }
    const enter = await stepOf(participant, this.#secrets.get(part.mount) ?? [], this.#covers);
    return (keys) => {
      const log = logIn(keys);
      enter(log);
      for (const { name } of reversal?.undone ?? []) log.forget(name);
      log.tidy();
    };
  }
}

/** Someone has taken these changes back already. The source is not locked, so newer ones may have been recorded. */
function forgetUndone(log: SourceLog, { undone }: Reversal): void {
  for (const { name, after } of undone) if (isSameState(log.changeOf(name).after, after)) log.forget(name);
  if (log.changes().length === 0) log.remove();
}
