import { fstatSync, writeSync } from "node:fs";
import { EXIT, Failure } from "./exit.js";

// The standard streams are used by their descriptors, because setting up `process.stdout` takes longer than most commands.

/** Whether the reader has gone, as `head` does once it has its lines. */
export function isClosedPipe(error: unknown): boolean {
  const { code } = error as NodeJS.ErrnoException;
  return code === "EPIPE" || code === "ECONNRESET";
}

/** Tells whether anybody still reads. */
export function writeAll(fd: 1 | 2, data: string | Uint8Array): boolean {
  const bytes = typeof data === "string" ? Buffer.from(data) : data;
  for (let done = 0; done < bytes.length;) {
    try {
      done += writeSync(fd, bytes, done);
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (code === "EAGAIN") pause();
      else if (isClosedPipe(error) || fd === 2) return false;
      else throw new Failure(EXIT.other, `Could not write the output: ${message}`);
    }
  }
  return true;
}

/** Waits for a descriptor that another program has made non-blocking. */
export function pause(): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
}

export function isTerminal(fd: 0 | 1 | 2): boolean {
  // After a plain stat of a pipe, Node 20 stops resolving links when it loads modules, and so misses dependencies.
  return fstatSync(fd, { bigint: true }).isCharacterDevice() && process.getBuiltinModule("node:tty").isatty(fd);
}

/** A terminal that understands escape sequences. */
export function isScreen(fd: 1 | 2): boolean {
  return isTerminal(fd) && process.env["TERM"] !== "dumb";
}

/** Some plugins print through `process.stdout`, where a closed pipe would end the process in the middle of a set. */
export function guardStandardOutput(): void {
  const original = Object.getOwnPropertyDescriptor(process, "stdout") as PropertyDescriptor;
  Object.defineProperty(process, "stdout", {
    configurable: true,
    get() {
      Object.defineProperty(process, "stdout", original);
      return process.stdout.on("error", () => undefined);
    },
  });
}
