import { MAX_FILE_BYTES } from "@elektra/core/format";

/** Reads one message. It asks for a line or for a number of bytes, and goes on when they have arrived. */
export type Reading<T> = Generator<number | "line", T, Buffer>;

/** The child broke the protocol. The message never quotes the child, which may have been sent secrets. */
export class Nonsense extends Error {}

const LONGEST_LINE = 4096;

/** What a child has written and nobody has read yet. */
export class Inbox {
  #unread: Buffer = Buffer.alloc(0);
  /** Joined only when they are needed, so that a large value is not copied once for each chunk. */
  #arrived: Buffer[] = [];
  #size = 0;
  #sizeOfMessage = 0;

  get isEmpty(): boolean {
    return this.#size === 0;
  }

  startMessage(): void {
    this.#sizeOfMessage = 0;
  }

  add(chunk: Buffer): void {
    this.#arrived.push(chunk);
    this.#size += chunk.length;
    if ((this.#sizeOfMessage += chunk.length) > 2 * MAX_FILE_BYTES) throw new Nonsense("its answer exceeds 512 MiB");
  }

  /** Undefined if it has not arrived yet. A line comes without its end. */
  take(wanted: number | "line"): Buffer | undefined {
    if (wanted !== "line" && wanted > this.#size) return undefined;
    if (this.#arrived.length > 0) this.#unread = Buffer.concat([this.#unread, ...this.#arrived.splice(0)]);
    const end = wanted === "line" ? this.#unread.indexOf(0x0a) : wanted;
    if (end === -1) {
      if (this.#size > LONGEST_LINE) throw new Nonsense("it wrote a line that does not end");
      return undefined;
    }
    const taken = this.#unread.subarray(0, end);
    this.#unread = this.#unread.subarray(wanted === "line" ? end + 1 : end);
    this.#size = this.#unread.length;
    return taken;
  }
}
