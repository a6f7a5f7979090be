import { fstatSync, writeSync } from "node:fs";
import { Failure, EXIT } from "./exit.js";
import type { Options } from "./options.js";

const COLOURS = { bold: 1, red: 31, green: 32, yellow: 33 } as const;

/** Writes straight to the descriptor, because setting up `process.stdout` takes longer than most commands. */
function writeAll(fd: 1 | 2, data: string | Uint8Array): boolean {
  const bytes = typeof data === "string" ? Buffer.from(data) : data;
  for (let done = 0; done < bytes.length;) {
    try {
      done += writeSync(fd, bytes, done);
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (code === "EAGAIN") pause();
      else if (code === "EPIPE" || fd === 2) return false;
      else throw new Failure(EXIT.other, `Could not write the output: ${message}`);
    }
  }
  return true;
}

/** Messages quote names from files, which must not be able to steer the terminal. */
function harmless(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** Waits for a descriptor that another program has made non-blocking. */
export function pause(): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
}

/** What a command prints, in the form that its options ask for. */
export class Output {
  readonly #options: Options;
  /** Nobody reads the output any more. */
  isClosed = false;

  constructor(options: Options) {
    this.#options = options;
  }

  write(data: string | Uint8Array): void {
    this.isClosed = !writeAll(1, data);
  }

  /** A result for people to read. */
  report(text: string): void {
    this.write(`${harmless(text)}\n`);
  }

  /** A remark on what was done, which `--quiet` and `--dry-run` leave out. */
  say(line: string): void {
    if (!this.#options.quiet && !this.#options["dry-run"]) this.write(`${line}\n`);
  }

  /** A remark for `--verbose`, which would spoil JSON. */
  explain(line: string): void {
    if (this.#options.verbose && !this.#options.json) this.write(`${line}\n`);
  }

  /** One result. */
  value(text: string, json: unknown = text): void {
    if (this.#options.json) this.json(json);
    else this.write(this.#options["no-newline"] ? text : `${text}\n`);
  }

  /** Any number of results. */
  list(lines: readonly string[], json: unknown = lines): void {
    if (this.#options.json) this.json(json);
    else this.write(lines.map((line) => line + (this.#options.null ? "\0" : "\n")).join(""));
  }

  json(value: unknown): void {
    this.write(`${JSON.stringify(value, undefined, 2)}\n`);
  }

  complain(message: string, colour?: keyof typeof COLOURS): void {
    const [first = "", ...rest] = harmless(message).split("\n");
    writeAll(2, `${[colour ? this.paint(first, colour, 2) : first, ...rest].join("\n")}\n`);
  }

  paint(text: string, colour: keyof typeof COLOURS, fd: 1 | 2 = 1): string {
    const { color = "auto" } = this.#options;
    const isTerminal = (): boolean =>
      fstatSync(fd).isCharacterDevice() && process.getBuiltinModule("node:tty").isatty(fd);
    const isOn = color === "always" || (color === "auto" && !process.env["NO_COLOR"] && isTerminal());
    return isOn ? `\x1b[${COLOURS[colour]}m${text}\x1b[0m` : text;
  }
}
