import { readFileSync, statSync } from "node:fs";
import { dirname, isAbsolute } from "node:path";
import { arrayIndex, ElektraError, ErrorCode, type KeySet } from "@elektra/core";
import { MAX_FILE_BYTES } from "@elektra/core/format";
import type { PluginContext } from "@elektra/core/plugin";

/** Where the specification comes from: a file, or a program with its arguments. */
export interface Provider {
  readonly path: string;
  readonly args: readonly string[] | undefined;
}

/** Names the mountpoints whose specifications the ancestors of this process are waiting for, one in a line. */
const WAITING = "ELEKTRA_SPECLOAD";

export function failure(code: ErrorCode, reason: string, file?: string): ElektraError {
  return new ElektraError(code, reason, { module: "specload", file });
}

export function providerOf(config: KeySet): Provider | undefined {
  const file = config.lookup("/file");
  const setting = file ?? config.lookup("/app");
  if (!setting) return undefined;
  const path = setting.text;
  if (!isAbsolute(path)) {
    const reason = `The ${setting.name.baseName} of specload is ${JSON.stringify(path)}, but must be an absolute path`;
    throw failure(ErrorCode.Syntactic, reason);
  }
  return { path, args: file ? undefined : argumentsOf(config) };
}

function argumentsOf(config: KeySet): string[] {
  const list = config.lookup("/app/args") ?? config.lookup("/app/args/#0");
  if (!list) return ["--elektra-spec"];
  const elements = [...config.below(`${list.name.namespace}:/app/args`)].filter(
    ({ name }) => arrayIndex(name.baseName) !== undefined,
  );
  if (elements.length === 0 && list.text !== "")
    throw failure(ErrorCode.Syntactic, "app/args of specload has no elements. Give them as app/args/#0, app/args/#1 …");
  return elements.map((key) => key.text);
}

/** Undefined if there is no such file. */
export function readIfPresent(path: string): Uint8Array | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats && (!stats.isFile() || stats.size > MAX_FILE_BYTES))
      throw new Error("it is not a regular file of up to 256 MiB");
    return stats && readFileSync(path);
  } catch (error) {
    throw failure(ErrorCode.Resource, `The specification cannot be read: ${(error as Error).message}`, path);
  }
}

export function missing(path: string): ElektraError {
  return failure(ErrorCode.Resource, `${path} does not exist. Install it, or mount specload with another path`);
}

/** The specification, in the quickdump format. */
export async function fetchFrom({ path, args }: Provider, { exec, parent }: PluginContext): Promise<Uint8Array> {
  if (!args) {
    const content = readIfPresent(path);
    if (!content) throw missing(path);
    return content;
  }
  const mountpoint = JSON.stringify(parent);
  const waiting = process.env[WAITING]?.split("\n") ?? [];
  if (waiting.includes(mountpoint)) {
    const reason = `${path} reads ${parent.toString()} while it is asked for it. It must print its specification first`;
    throw failure(ErrorCode.Installation, reason);
  }
  // A relative argument must not pick a script from the working directory, which is not trusted.
  const { code, stdout, stderr } = await exec(path, args, {
    cwd: dirname(path),
    env: { [WAITING]: [...waiting, mountpoint].join("\n") },
    install: `it, or unmount ${parent.toString()}`,
  });
  if (code === 0 && stdout.length > 0) return stdout;
  const outcome = code === 0 ? "printed nothing" : `exited with ${code}`;
  const said = stderr.trim() === "" ? "" : `. It said ${JSON.stringify(stderr.trim().slice(0, 1000))}`;
  throw failure(ErrorCode.Installation, `${path} ${outcome} when asked for the keys of ${parent.toString()}${said}`);
}
