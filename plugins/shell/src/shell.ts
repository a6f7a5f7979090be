import { ElektraError, ErrorCode, type KeyChange, type KeySet } from "@elektra/core";
import { definePlugin, isSecret, type PhaseContext, type Plugin } from "@elektra/core/plugin";

type Operation = "get" | "set" | "error";

interface Settings {
  /** In seconds. */
  readonly timeout: number;
  readonly commands: ReadonlyMap<Operation, { readonly text: string; readonly expected: number | undefined }>;
}

const OPERATIONS: readonly Operation[] = ["get", "set", "error"];

function numberAt(
  config: KeySet,
  name: string,
  isValid: (value: number) => boolean,
  wanted: string,
): number | undefined {
  const text = config.lookup(`/${name}`)?.text;
  if (text === undefined) return undefined;
  if (text.trim() !== "" && isValid(Number(text))) return Number(text);
  throw new ElektraError(ErrorCode.Installation, `${name} must be ${wanted}, not "${text}"`, { module: "shell" });
}

function settingsOf(config: KeySet): Settings {
  const isExitCode = (code: number): boolean => Number.isInteger(code) && code >= 0 && code <= 255;
  const commands = OPERATIONS.flatMap((operation) => {
    const text = config.lookup(`/execute/${operation}`)?.text;
    const expected = numberAt(config, `execute/${operation}/return`, isExitCode, "an exit code from 0 to 255");
    return text ? [[operation, { text, expected }] as const] : [];
  });
  const timeout = numberAt(config, "timeout", (value) => value > 0 && value <= 86_400, "seconds, up to 86400");
  return { timeout: timeout ?? 30, commands: new Map(commands) };
}

function describe({ name, before, after }: KeyChange, isSourceSecret: boolean): object {
  const entry = { name, change: after ? (before ? "changed" : "added") : "removed" };
  if (!after) return entry;
  if (isSourceSecret || isSecret(after) || (before && isSecret(before))) return { ...entry, secret: true };
  const { value } = after;
  return value instanceof Uint8Array
    ? { ...entry, base64: Buffer.from(value).toString("base64") }
    : { ...entry, value };
}

/** A get gives no values, because a later plugin may yet mark some as secret. */
function inputFor(operation: Operation, keys: KeySet, { changes, source }: PhaseContext<Settings>): string {
  const entries =
    operation === "get"
      ? Array.from(keys, ({ name }) => ({ name }))
      : changes.map((change) => describe(change, source.secret === true));
  return entries.map((entry) => `${JSON.stringify(entry)}\n`).join("");
}

async function execute(operation: Operation, keys: KeySet, context: PhaseContext<Settings>): Promise<void> {
  const { state, parent, source, exec, warn } = context;
  const command = state.commands.get(operation);
  if (!command) return;
  const { code, stdout, stderr } = await exec("/bin/sh", ["-c", "--", command.text], {
    input: inputFor(operation, keys, context),
    env: { ELEKTRA_OPERATION: operation, ELEKTRA_PARENT: parent.toString(), ELEKTRA_FILE: source.location ?? "" },
    // The working directory is not trusted, and ./name would run a program from it.
    cwd: "/",
    timeout: state.timeout * 1000,
    install: "a POSIX shell",
  });
  // The standard output belongs to the program that asked for the keys.
  for (const output of [stdout, stderr]) if (output.length > 0) process.stderr.write(output);
  const { expected } = command;
  if (code === (expected ?? 0)) return;
  const reason = `The command execute/${operation} of ${parent.toString()} exited with ${code}, not ${expected ?? 0}`;
  const failure = new ElektraError(ErrorCode.Resource, reason, { module: "shell", file: source.location });
  if (expected !== undefined) throw failure;
  warn(failure);
}

/** Runs the configured commands after a get, a set and a rollback. */
const shell: Plugin = definePlugin<Settings>({
  name: "shell",
  description: "Runs shell commands after a get, a set or a rollback",
  placements: ["postgetstorage", "postcommit", "postrollback"],
  open: ({ config }) => settingsOf(config),
  get: (keys, context) => execute("get", keys, context),
  commit: (keys, context) => execute("set", keys, context),
  error: (keys, context) => execute("error", keys, context),
});

export default shell;
