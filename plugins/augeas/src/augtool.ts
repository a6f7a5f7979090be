import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ElektraError, ErrorCode, type KeySet } from "@elektra/core";
import { MAX_FILE_BYTES } from "@elektra/core/format";
import { type Node, parseDump } from "./tree.js";

/** Where the tree of the copy is, in Augeas's paths. */
export const ROOT = "/files/copy";

const TIMEOUT_SECONDS = 300;
/** augtool reads its commands through readline, whose settings could make keystrokes of a value's bytes. */
const READLINE_SETTINGS = "set input-meta on\nset convert-meta off\nset disable-completion on\n";

export interface Outcome {
  /** The nodes that the commands printed. */
  readonly printed: readonly Node[];
  /** What Augeas says about a failure to parse or to save. */
  readonly error: Node | undefined;
  /** The copy, after the commands. */
  readonly text: string;
}

function problem(code: ErrorCode, reason: string): ElektraError {
  return new ElektraError(code, reason, { module: "augeas" });
}

export function lensOf(config: KeySet): string {
  const lens = config.lookup("/lens")?.text;
  if (lens !== undefined && /^(?:\w+\.\w+|@\w+)$/.test(lens)) return lens;
  const fault = lens === undefined ? "is missing" : "is not the name of a lens";
  throw problem(ErrorCode.Installation, `The option lens ${fault}. Mount the file with one, such as lens=Hosts.lns`);
}

/** Loads a private copy of `text` and runs the commands. The copy's folder is Augeas's root, so it sees no other. */
export function runAugtool(lens: string, text: string, commands: readonly string[]): Outcome {
  const folder = mkdtempSync(join(tmpdir(), "elektra-augeas-"));
  try {
    const place = (name: string, content: string): string => {
      writeFileSync(join(folder, name), content, { mode: 0o600 });
      return join(folder, name);
    };
    // Augeas would read an empty file as one blank line.
    if (text !== "") place("copy", text);
    const load = [`set /augeas/load/it/lens ${lens}`, "set /augeas/load/it/incl /copy", "load"];
    const script = place("commands", [...load, ...commands, "dump-xml /augeas/*/*/error", ""].join("\n"));
    const { error, status, stdout } = spawnSync(
      "augtool",
      ["--noautoload", "--noload", "--span", "--root", folder, "--file", script],
      {
        env: { ...process.env, LC_ALL: "C", INPUTRC: place("inputrc", READLINE_SETTINGS) },
        stdio: ["ignore", "pipe", "ignore"],
        encoding: "utf8",
        maxBuffer: MAX_FILE_BYTES,
        timeout: TIMEOUT_SECONDS * 1000,
      },
    );
    if (error) throw failureToRun(error);

    const nodes = parseDump(stdout);
    const failure = nodes.find(({ label }) => label === "error");
    // Only the error of a transform has no details below it.
    if (failure?.children.length === 0) {
      const remedy = "Check its name, install augeas-lenses, or name its folder in AUGEAS_LENS_LIB";
      throw problem(ErrorCode.Installation, `Augeas cannot load the lens ${lens}. ${remedy}`);
    }
    if (status !== 0 && !failure) throw problem(ErrorCode.Resource, `augtool failed with the lens ${lens}`);
    const copy = join(folder, "copy");
    const saved = existsSync(copy) ? readFileSync(copy, "utf8") : "";
    return { printed: nodes.filter((node) => node !== failure), error: failure, text: saved };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function failureToRun({ code, message }: NodeJS.ErrnoException): ElektraError {
  if (code === "ENOENT") {
    const packages = "augeas-tools (Debian, Ubuntu) or augeas (Fedora, Alpine, Homebrew)";
    return problem(ErrorCode.Installation, `The plugin augeas needs the program augtool. Install ${packages}`);
  }
  if (code === "ETIMEDOUT" || code === "ENOBUFS") {
    return problem(ErrorCode.Resource, "The file is too large for Augeas. Split it, or mount it with another format");
  }
  return problem(ErrorCode.Resource, `augtool could not be run: ${message}`);
}

/** The top-level nodes of `text`, or Augeas's account of why the lens does not match it. */
export function parseText(lens: string, text: string): { nodes: readonly Node[]; error: Node | undefined } {
  if (text === "") return { nodes: [], error: undefined };
  const { printed, error } = runAugtool(lens, text, [`dump-xml ${ROOT}`]);
  return { nodes: printed[0]?.children ?? [], error };
}
