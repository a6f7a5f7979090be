import { type ChildProcess, spawn } from "node:child_process";
import { Socket } from "node:net";
import { ElektraError, ErrorCode } from "@elektra/core";
import { Inbox, Nonsense, type Reading } from "./inbox.js";
import type { Settings } from "./settings.js";

interface Exchange {
  /** Reads as far as the answer has arrived. */
  advance(): void;
  fail(error: ElektraError): void;
}

/** How long the last output of a child that has ended may take, if another process still holds its pipe. */
const LAST_WORDS_MS = 1000;

function letNodeExit(child: ChildProcess): void {
  child.unref();
  for (const pipe of child.stdio) if (pipe instanceof Socket) pipe.unref();
}

/**
 * Ends a process group when our end of a pipe closes. Unlike a handler for `exit`, that also happens when a signal
 * kills us while the child is too busy to notice.
 */
function guard(group: number): ChildProcess {
  const shell = spawn("/bin/sh", ["-c", 'read -r line; kill -s KILL -- "-$0"', String(group)], {
    cwd: "/",
    detached: true,
    stdio: ["pipe", "ignore", "ignore"],
  });
  // Where there is no shell, a child still sees its input end.
  letNodeExit(shell.on("error", () => undefined));
  return shell;
}

/** One run of a program that answers requests. While it is idle, it does not keep Node alive. */
export class Child {
  readonly #settings: Settings;
  readonly #process: ChildProcess;
  readonly #guard: ChildProcess | undefined;
  readonly #inbox = new Inbox();
  readonly #ended: Promise<unknown>;
  #exchange: Exchange | undefined;
  #failure: ElektraError | undefined;
  #hasExited = false;

  constructor(settings: Settings) {
    const { program, args, env, install } = settings;
    this.#settings = settings;
    // Interpreters load code from the working directory, which is not trusted.
    const child = spawn(program, args, { cwd: "/", env, detached: true, stdio: ["pipe", "pipe", "inherit"] });
    this.#process = child;
    this.#guard = child.pid === undefined ? undefined : guard(child.pid);
    this.#ended = new Promise((resolve) => child.once("exit", resolve).once("error", resolve));

    child.on("error", (cause: NodeJS.ErrnoException) => {
      const reason = cause.code === "ENOENT" ? `was not found. Install ${install}` : `cannot start: ${cause.message}`;
      this.#abort(ErrorCode.Installation, reason, `The program ${program}`);
    });
    child.on("exit", (code, signal) => {
      this.#killGroup();
      this.#hasExited = true;
      const end = (): void => {
        this.#abort(ErrorCode.Resource, signal ? `was ended by ${signal}` : `ended with exit code ${String(code)}`);
      };
      child.once("close", end);
      setTimeout(end, LAST_WORDS_MS).unref();
    });
    child.stdout.on("data", (chunk: Buffer) => {
      this.#receive(chunk);
    });
    // A child that no longer reads has ended or will time out, and either says more than EPIPE does.
    child.stdin.on("error", () => undefined);
    letNodeExit(child);
  }

  get isRunning(): boolean {
    return !this.#failure && !this.#hasExited;
  }

  /** Sends a request and reads the answer. Only one may be under way. Any failure stops the child. */
  async ask<T>(request: Uint8Array, answer: Reading<T>): Promise<T> {
    if (this.#failure) throw this.#failure;
    const { timeout } = this.#settings;
    const timer = setTimeout(() => {
      this.#abort(
        ErrorCode.Resource,
        `did not answer within ${timeout} seconds, and was stopped. See the option timeout`,
      );
    }, timeout * 1000);
    const answered = new Promise<T>((resolve, fail) => {
      let step = answer.next();
      const advance = (): void => {
        for (let piece; !step.done && (piece = this.#inbox.take(step.value));) step = answer.next(piece);
        if (!step.done) return;
        if (!this.#inbox.isEmpty) throw new Nonsense("it wrote more than its answer");
        this.#exchange = undefined;
        resolve(step.value);
      };
      this.#exchange = { advance, fail };
    });
    this.#inbox.startMessage();
    this.#process.stdin?.write(request);
    return answered.finally(() => {
      clearTimeout(timer);
    });
  }

  /** Sends a last message, and waits until the child has ended. One that does not is killed after the timeout. */
  async stop(farewell: string): Promise<void> {
    if (this.isRunning) this.#process.stdin?.end(farewell);
    let timer: NodeJS.Timeout | undefined;
    await Promise.race([
      this.#ended,
      new Promise((resolve) => (timer = setTimeout(resolve, this.#settings.timeout * 1000))),
    ]);
    clearTimeout(timer);
    this.#abort(ErrorCode.Interface, "is closed");
  }

  #receive(chunk: Buffer): void {
    try {
      if (!this.#exchange) throw new Nonsense("it wrote without being asked");
      this.#inbox.add(chunk);
      this.#exchange.advance();
    } catch (error) {
      const reason = `does not follow the ELEKTRA_PROCESS v1 protocol, and was stopped: ${(error as Error).message}`;
      this.#abort(ErrorCode.PluginMisbehavior, reason);
    }
  }

  #abort(code: ErrorCode, reason: string, subject = this.#settings.subject): void {
    if (this.#failure) return;
    this.#failure = new ElektraError(code, `${subject} ${reason}`, { module: this.#settings.module });
    this.#killGroup();
    for (const stream of this.#process.stdio) stream?.destroy();
    this.#exchange?.fail(this.#failure);
  }

  /** Also ends what the child has started. After its exit, the group's number may soon be someone else's. */
  #killGroup(): void {
    const { pid } = this.#process;
    if (pid === undefined || this.#hasExited) return;
    try {
      process.kill(-pid, "SIGKILL");
    } catch {
      this.#process.kill("SIGKILL");
    }
    this.#guard?.kill("SIGKILL");
  }
}
