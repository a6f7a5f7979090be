import { ElektraError, ErrorCode } from "@elektra/core";
import type { ExecOptions, ExecResult, PluginContext } from "@elektra/core/plugin";

/** Of git's variables, these say who the user is and what they trust. Others may point at another repository. */
const KEPT = /^GIT_(?:AUTHOR_|COMMITTER_|CONFIG_(?!PARAMETERS)|CEILING_DIRECTORIES$|DISCOVERY_|EXEC_PATH$)/;

const ENVIRONMENT = {
  LC_ALL: "C",
  GIT_LITERAL_PATHSPECS: "1",
  GIT_NO_REPLACE_OBJECTS: "1",
  // A partial clone would fetch what it lacks, through programs that its configuration names.
  GIT_NO_LAZY_FETCH: "1",
  GIT_ALLOW_PROTOCOL: "",
  ELEKTRA_OFF: "",
};

const OPTIONS = [
  "core.hooksPath=/dev/null",
  "core.fsmonitor=",
  "core.fsync=objects,reference,index",
  "core.filesRefLockTimeout=10000",
].flatMap((setting) => ["-c", setting]);

/** The settings that switch off a filter, and a hook that is configured instead of being a file. */
const SWITCHES: Readonly<Record<string, readonly string[]>> = {
  filter: ["clean", "smudge", "process", "required"],
  hook: ["enabled"],
};

type Input = Pick<ExecOptions, "input" | "env">;

/** Runs git in one folder, on behalf of one file, without any program that the repository names. */
export class Git {
  readonly folder: string;
  readonly #file: string;
  readonly #exec: PluginContext["exec"];
  readonly #options: readonly string[];

  constructor(folder: string, file: string, exec: PluginContext["exec"], options = OPTIONS) {
    this.folder = folder;
    this.#file = file;
    this.#exec = exec;
    this.#options = options;
  }

  /** For commands that write. Git runs filters whenever it saves an index, and commits only if it knows an author. */
  async forWriting(folder: string): Promise<Git> {
    const listing = await new Git(folder, this.#file, this.#exec).text(["config", "--list", "--name-only", "-z"]);
    const names = listing.split("\0");
    const options = new Set<string>();
    for (const name of names) {
      const [, section = "", driver = ""] = /^(filter|hook)\.(.*)\.[^.]*$/s.exec(name) ?? [];
      if (driver.includes("\ufffd")) throw this.failure(`The name of a ${section} in git's configuration is not UTF-8`);
      for (const setting of SWITCHES[section] ?? [])
        options.add(`--config-env=${section}.${driver}.${setting}=ELEKTRA_OFF`);
    }
    const identity = [
      ...(names.includes("user.name") ? [] : ["-c", "user.name=Elektra"]),
      ...(names.includes("user.email") || process.env["EMAIL"] ? [] : ["-c", "user.email=elektra@localhost"]),
    ];
    return new Git(folder, this.#file, this.#exec, [...OPTIONS, ...options, ...identity]);
  }

  /** Leaves the exit code to the caller. */
  attempt(args: readonly string[], { input, env }: Input = {}): Promise<ExecResult> {
    const dropped = Object.keys(process.env).filter((name) => name.startsWith("GIT_") && !KEPT.test(name));
    return this.#exec("git", ["-C", this.folder, ...this.#options, ...args], {
      input,
      env: { ...Object.fromEntries(dropped.map((name) => [name, undefined])), ...ENVIRONMENT, ...env },
      install: "the package git",
    });
  }

  async bytes(args: readonly string[], input?: Input): Promise<Uint8Array> {
    const { code, stdout, stderr } = await this.attempt(args, input);
    if (code !== 0) throw this.failure(`git failed: ${stderr.trim()}`);
    return stdout;
  }

  /** The output, without its last line end. */
  async text(args: readonly string[], input?: Input): Promise<string> {
    return new TextDecoder().decode(await this.bytes(args, input)).replace(/\n$/, "");
  }

  get details(): { module: string; file: string } {
    return { module: "gitresolver", file: this.#file };
  }

  failure(reason: string): ElektraError {
    return new ElektraError(ErrorCode.Resource, reason, this.details);
  }
}
