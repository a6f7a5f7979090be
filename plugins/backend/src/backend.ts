import { ElektraError, ErrorCode, type KeySet } from "@elektra/core";
import { definePlugin, type PhaseContext, type Plugin, type PluginContext } from "@elektra/core/plugin";

/** Plugin references by position, such as `get/storage`. */
type Positions = ReadonlyMap<string, readonly string[]>;

const POSITIONS = [
  ...["resolver", "cachecheck", "prestorage", "storage", "poststorage"].map((phase) => `get/${phase}`),
  ...["resolver", "prestorage", "storage", "poststorage", "precommit", "commit", "postcommit"].map(
    (phase) => `set/${phase}`,
  ),
  ...["prerollback", "rollback", "postrollback"].map((phase) => `set/${phase}`),
];

function readPositions({ definition, parent }: PluginContext): Positions {
  const positions = new Map<string, string[]>();
  for (const key of definition) {
    const [, section, operation = "", phase = ""] = key.name.toString().split("/");
    if (section !== "positions" || key.text === "") continue;
    const position = `${operation}/${phase}`;
    if (!POSITIONS.includes(position))
      throw misconfigured(parent.toString(), `puts ${key.text} at ${position}, which is not a position`);
    positions.set(position, [...(positions.get(position) ?? []), key.text]);
  }
  return positions;
}

function misconfigured(mountpoint: string, reason: string): ElektraError {
  const message = `The mountpoint ${mountpoint} ${reason}. Mount it again with kdb mount --force`;
  return new ElektraError(ErrorCode.Installation, message, { module: "backend" });
}

function at({ state }: PhaseContext<Positions>, position: string): readonly string[] {
  return state.get(position) ?? [];
}

async function runInOrder(
  references: readonly string[],
  keys: KeySet,
  { run }: PhaseContext<Positions>,
): Promise<void> {
  for (const reference of references) await run(reference, keys);
}

/** Once the outcome of a set is settled, one plugin's failure must not keep the others from cleaning up. */
async function runRegardless(
  references: readonly string[],
  keys: KeySet,
  { run, warn }: PhaseContext<Positions>,
): Promise<void> {
  for (const reference of references) {
    await run(reference, keys).catch((error: unknown) => {
      warn(error as ElektraError);
    });
  }
}

/** The backend of files: it runs the plugins that the mountpoint's definition lists for each phase. */
const backend: Plugin = definePlugin<Positions>({
  name: "backend",
  description: "Runs the plugins of a mountpoint in their positions",
  provides: ["backend"],
  placements: ["backend"],
  open: readPositions,

  async get(keys, context) {
    if (context.phase === "init" && at(context, "get/storage").length === 0) {
      throw misconfigured(context.parent.toString(), "has no plugin that reads it");
    }
    await runInOrder(at(context, `get/${context.phase}`), keys, context);
  },

  async set(keys, context) {
    const uncommitted = at(context, "set/resolver").length > 0 && at(context, "set/commit").length === 0;
    if (context.phase === "resolver" && (at(context, "set/storage").length === 0 || uncommitted)) {
      const reason = `The mountpoint ${context.parent.toString()} is read-only: it has no plugin that writes it`;
      throw new ElektraError(ErrorCode.Interface, reason, { module: "backend" });
    }
    await runInOrder(at(context, `set/${context.phase}`), keys, context);
  },

  async commit(keys, context) {
    const references = at(context, `set/${context.phase}`);
    if (context.phase !== "postcommit") return runInOrder(references, keys, context);
    // Whoever committed keeps its lock until every mountpoint has, so that it can still roll back. Now it may let go.
    await runRegardless([...new Set([...at(context, "set/commit"), ...references])], keys, context);
  },

  error: (keys, context) => runRegardless(at(context, `set/${context.phase}`), keys, context),
});

export default backend;
