import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, isAbsolute, join } from "node:path";
import { ElektraError, ErrorCode } from "@elektra/core";
import type { Paths, PluginContext } from "@elektra/core/plugin";
import { hostSources } from "./host.js";

export const INSTALL = "a JDK of Java 11 or later (the package default-jdk-headless)";

const COMPILE_TIMEOUT_MS = 120_000;

/** A user's source file. */
export interface Script {
  readonly file: string;
  readonly text: string;
}

function cacheFolder({ home }: Paths): string {
  const folder = home === undefined ? process.env["XDG_CACHE_HOME"] : undefined;
  return join(folder !== undefined && isAbsolute(folder) ? folder : join(home ?? homedir(), ".cache"), "elektra/jni");
}

function newDraft(cache: string): string {
  try {
    mkdirSync(cache, { recursive: true, mode: 0o700 });
    return mkdtempSync(join(cache, "new-"));
  } catch (cause) {
    const reason = `Compiled classes cannot be kept: ${(cause as Error).message}. Set XDG_CACHE_HOME to a folder of yours`;
    throw new ElektraError(ErrorCode.Resource, reason, { module: "jni", file: cache, cause });
  }
}

/** The folder with the classes of the host and of the script. Compiling takes seconds, so they are kept. */
export async function compile(
  script: Script | undefined,
  classpath: string,
  { config, paths, exec }: PluginContext,
): Promise<string> {
  const sources = hostSources();
  const java = config.lookup("/interpreter")?.text ?? "";
  const hash = createHash("sha256").update(JSON.stringify([sources, script, script && classpath, java]));
  const folder = join(cacheFolder(paths), hash.digest("hex").slice(0, 24));
  if (existsSync(folder)) return folder;

  const draft = newDraft(dirname(folder));
  try {
    mkdirSync(join(draft, "org/libelektra"), { recursive: true });
    for (const [file, source] of sources) writeFileSync(join(draft, file), source);
    const files = [...sources.map(([file]) => file), ...(script ? [script.file] : [])];
    const { code, stderr } = await exec(
      isAbsolute(java) ? join(dirname(java), "javac") : "javac",
      ["-encoding", "UTF-8", "-proc:none", "-d", ".", "-cp", classpath || ".", ...files],
      { cwd: draft, install: INSTALL, timeout: COMPILE_TIMEOUT_MS },
    );
    if (code !== 0) {
      const reason = `The plugin's Java does not compile: ${stderr.trim()}`;
      throw new ElektraError(ErrorCode.Installation, reason, { module: "jni", file: script?.file });
    }
    try {
      renameSync(draft, folder);
    } catch (error) {
      // Another process may have compiled the same at the same time.
      if (!existsSync(folder)) throw error;
    }
    return folder;
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}
