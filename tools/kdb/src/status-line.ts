import { writeAll } from "./descriptors.js";
import { oneLine, type Progress } from "./output.js";

// Parsing a large file keeps this thread busy, so no timer would fire. Another thread draws the line instead.

const ERASE = "\r\x1b[K";
const TEXT_BYTES = 1024;

/** The numbers in the shared memory, which the text follows. `task` counts how often the line has been started. */
const FIELDS = { lock: 0, task: 1, length: 2, isDrawn: 3 } as const;
const HEADER_BYTES = 4 * Object.keys(FIELDS).length;

interface Shared {
  readonly state: Int32Array;
  readonly text: Uint8Array;
  readonly fields: typeof FIELDS;
}

/** Runs as source text in the other thread, so it must use nothing else of this file. */
function draw({ state, text, fields }: Shared): never {
  const [intervalMs, delayMs] = [100, 700];
  const { writeSync } = process.getBuiltinModule("node:fs");
  const sleeper = new Int32Array(new SharedArrayBuffer(4));
  let task = 0;
  let since = 0;
  let drawn = "";
  for (; ; Atomics.wait(sleeper, 0, 0, intervalMs)) {
    if (Atomics.compareExchange(state, fields.lock, 0, 1) !== 0) continue;
    try {
      if (state[fields.task] !== task) [task, since, drawn] = [state[fields.task] ?? 0, performance.now(), ""];
      const line = Buffer.from(text.subarray(0, state[fields.length])).toString();
      // Only a change is drawn, because gpg or ssh may be asking for a password on this terminal.
      if (line === "" || line === drawn || performance.now() - since < delayMs) continue;
      state[fields.isDrawn] = 1;
      drawn = line;
      // Wrapping is off meanwhile, so that a long line can be erased too.
      writeSync(2, `\r\x1b[K\x1b[?7l${line}...\x1b[?7h`);
    } finally {
      Atomics.store(state, fields.lock, 0);
    }
  }
}

/** A line on standard error that says what is going on, once that has taken a while. */
export class StatusLine implements Progress {
  #shared: Shared | undefined;

  show(message: string): void {
    const { state, text } = (this.#shared ??= startDrawing());
    whileLocked(state, () => {
      if (state[FIELDS.length] === 0) Atomics.add(state, FIELDS.task, 1);
      state[FIELDS.length] = new TextEncoder().encodeInto(oneLine(message), text).written;
    });
  }

  hide(): void {
    const state = this.#shared?.state;
    if (!state) return;
    whileLocked(state, () => {
      if (state[FIELDS.isDrawn]) writeAll(2, ERASE);
      state[FIELDS.isDrawn] = state[FIELDS.length] = 0;
    });
  }
}

function startDrawing(): Shared {
  const memory = new SharedArrayBuffer(HEADER_BYTES + TEXT_BYTES);
  const state = new Int32Array(memory, 0, HEADER_BYTES / 4);
  const workerData = { state, text: new Uint8Array(memory, HEADER_BYTES), fields: FIELDS };
  const { Worker } = process.getBuiltinModule("node:worker_threads");
  const source = `(${draw.toString()})(require("node:worker_threads").workerData)`;
  try {
    // With streams of its own, it leaves the modes of our descriptors alone.
    new Worker(source, { eval: true, workerData, execArgv: [], env: {}, stdout: true, stderr: true })
      .on("error", () => undefined)
      .unref();
  } catch {
    // The work matters more than the line, so a limit on threads is no error.
  }
  return workerData;
}

function whileLocked(state: Int32Array, step: () => void): void {
  while (Atomics.compareExchange(state, FIELDS.lock, 0, 1) !== 0) Atomics.wait(state, FIELDS.lock, 1, 1);
  try {
    step();
  } finally {
    Atomics.store(state, FIELDS.lock, 0);
  }
}
