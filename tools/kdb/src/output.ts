import { isScreen, writeAll } from "./descriptors.js";
import type { Options } from "./options.js";

const COLOURS = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33 } as const;

/** Tells what is going on while it takes long. */
export interface Progress {
  show(message: string): void;
  hide(): void;
}

function escaped(control: string): string {
  return `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** Messages quote names from files, which must not be able to steer the terminal. */
function harmless(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, escaped);
}

/** In a list, a name with a line break in it must not pass for another entry either. */
export function oneLine(text: string): string {
  return text.replace(/\p{Cc}/gu, escaped);
}

/** What a command prints, in the form that its options ask for. */
export class Output {
  readonly #options: Options;
  /** Nobody reads the output any more. */
  isClosed = false;
  /** Only a terminal has it. */
  progress: Progress | undefined;
  #task: string | undefined;

  constructor(options: Options) {
    this.#options = options;
  }

  write(data: string | Uint8Array): void {
    this.progress?.hide();
    this.isClosed ||= !writeAll(1, data);
  }

  /** Does work that may take long. Any output in the meantime takes the place of the message. */
  async during<T>(message: string, work: () => Promise<T>): Promise<T> {
    const { progress } = this;
    if (!progress) return work();
    const outer = this.#task;
    progress.show((this.#task = message));
    try {
      return await work();
    } finally {
      this.#task = outer;
      if (outer === undefined) progress.hide();
      else progress.show(outer);
    }
  }

  prompt(text: string): void {
    this.write(harmless(text));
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
    this.progress?.hide();
    writeAll(2, `${[colour ? this.paint(first, colour, 2) : first, ...rest].join("\n")}\n`);
  }

  paint(text: string, colour: keyof typeof COLOURS, fd: 1 | 2 = 1): string {
    const { color = "auto" } = this.#options;
    const isOn = color === "always" || (color === "auto" && !process.env["NO_COLOR"] && isScreen(fd));
    return isOn ? `\x1b[${COLOURS[colour]}m${text}\x1b[0m` : text;
  }
}
