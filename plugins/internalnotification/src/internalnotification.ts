import { ElektraError, ErrorCode, type KeyChange, KeyName, KeySet } from "@elektra/core";
import { definePlugin, type PhaseContext, type Plugin } from "@elektra/core/plugin";
import { differences, type Interest } from "./differences.js";

/** The plugin, with the means to listen to the handles that are opened with it. */
export interface Notifier extends Plugin {
  /** Calls `listener` when a get or a committed set finds another value for this key. Returns what stops that. */
  onKey(name: string | KeyName, listener: (change: KeyChange) => unknown): () => void;
  /** The same for the key and each key below it. */
  onBelow(name: string | KeyName, listener: (change: KeyChange) => unknown): () => void;
}

interface Registration extends Interest {
  readonly listener: (change: KeyChange) => unknown;
}

/** The keys that one handle saw last. */
interface State {
  seen: KeySet;
}

/** A listener is not waited for, so it may use the handle. Its failure is a warning, for the operation has succeeded. */
async function tell({ listener }: Registration, change: KeyChange, { warn }: PhaseContext<State>): Promise<void> {
  try {
    await listener({ name: change.name, before: change.before?.dup(), after: change.after?.dup() });
  } catch (cause) {
    const key = change.name.toString();
    // The listener's message may quote a secret value, so it stays in the cause.
    const details = { module: "internalnotification", key, cause };
    warn(new ElektraError(ErrorCode.Interface, `A listener failed on the change of ${key}`, details));
  }
}

/** Makes a plugin with listeners of its own. Pass it to `Kdb.open` in `plugins`, and name it in the `contract`. */
export function createNotifier(): Notifier {
  const registrations = new Set<Registration>();
  const register = (name: string | KeyName, below: boolean, listener: Registration["listener"]): (() => void) => {
    const registration = { name: KeyName.parse(name), below, listener };
    registrations.add(registration);
    return () => void registrations.delete(registration);
  };

  const advance = (context: PhaseContext<State>, revise: (seen: KeySet) => void): void => {
    const old = context.state.seen;
    const current = (context.state.seen = new KeySet(old));
    revise(current);
    for (const registration of [...registrations]) {
      for (const change of differences(registration, old, current))
        if (registrations.has(registration)) void tell(registration, change, context);
    }
  };

  const plugin = definePlugin<State, unknown>({
    name: "internalnotification",
    description: "Calls a program back when its gets and sets change a value",
    placements: ["postgetstorage", "postcommit"],
    open: () => ({ seen: new KeySet() }),

    get(keys, context) {
      advance(context, (seen) => {
        seen.cut(context.parent);
        seen.append(Array.from(keys.below(context.parent), (key) => key.dup()));
      });
    },

    // By now the keys are encoded for storage. The changes have them as the program does.
    commit(_keys, context) {
      advance(context, (seen) => {
        for (const { name, after } of context.changes) {
          if (after) seen.append(after.dup());
          else seen.remove(name);
        }
      });
    },
  });
  return {
    ...plugin,
    onKey: (name, listener) => register(name, false, listener),
    onBelow: (name, listener) => register(name, true, listener),
  };
}

/** The notifier that a handle finds by name. Its listeners hear of all such handles in the process. */
const internalnotification: Notifier = createNotifier();

export default internalnotification;
