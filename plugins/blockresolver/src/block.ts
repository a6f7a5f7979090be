import { isAscii, isUtf8 } from "node:buffer";
import { ElektraError, ErrorCode } from "@elektra/core";

/** How the bytes of a file spell the lines of its tags. All encodings but UTF-16 are searched byte by byte. */
interface Spelling {
  /** Bytes for each character of what `decode` gives. */
  readonly width: number;
  readonly decode: (bytes: Buffer) => string;
  readonly encode: (text: string) => Buffer;
}

const BYTES: Spelling = { width: 1, decode: (bytes) => bytes.toString("latin1"), encode: (text) => Buffer.from(text) };
const UTF16LE: Spelling = {
  width: 2,
  decode: (bytes) => bytes.toString("utf16le"),
  encode: (text) => Buffer.from(text, "utf16le"),
};
const UTF16BE: Spelling = {
  width: 2,
  decode: (bytes) => UTF16LE.decode(Buffer.from(bytes.subarray(0, bytes.length & ~1)).swap16()),
  encode: (text) => UTF16LE.encode(text).swap16(),
};

const MARK = "\ufeff";

function spellingOf(bytes: Buffer): Spelling {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return UTF16LE;
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return UTF16BE;
  if (bytes.length % 2 === 1 || (bytes[0] === 0) === (bytes[1] === 0)) return BYTES;
  return bytes[0] === 0 ? UTF16BE : UTF16LE;
}

/** A line that starts or stops the block. Offsets count bytes. */
interface Tag {
  readonly word: string;
  readonly line: number;
  readonly start: number;
  readonly next: number;
}

function findTags(bytes: Buffer, identifier: string, { width, decode, encode }: Spelling): Tag[] {
  const text = decode(bytes);
  const [prefix, mark] = [decode(encode(identifier)), decode(encode(MARK))];
  const tags: Tag[] = [];
  let line = 0;
  for (const { 0: whole, 1: content = "", index } of text.matchAll(/([^\r\n]*)(?:\r\n?|\n|$)/g)) {
    const bare = (line++ === 0 && content.startsWith(mark) ? content.slice(mark.length) : content).replace(
      /^[ \t]+/,
      "",
    );
    if (!bare.startsWith(prefix)) continue;
    const [, word] = /^(?:[ \t]+|.?)(start|stop)[ \t]*$/.exec(bare.slice(prefix.length)) ?? [];
    if (word !== undefined) tags.push({ word, line, start: index * width, next: (index + whole.length) * width });
  }
  return tags;
}

/** One revision of a file, divided into its block and the rest. */
export class TaggedFile {
  readonly #bytes: Buffer;
  readonly #identifier: string;
  readonly #spelling: Spelling;
  readonly #tags: { start: Tag; stop: Tag } | undefined;

  /** Throws unless the file has one start and then one stop, or neither. */
  constructor(bytes: Uint8Array | undefined, identifier: string, file: string | undefined) {
    this.#bytes = Buffer.from(bytes ?? []);
    this.#identifier = identifier;
    this.#spelling = spellingOf(this.#bytes);
    const [start, stop, extra] = findTags(this.#bytes, identifier, this.#spelling);
    if (!start) return;
    const fault = (reason: string, { line }: Tag): ElektraError =>
      new ElektraError(ErrorCode.Syntactic, reason, { module: "blockresolver", file, line });
    const quoted = (word: string): string => JSON.stringify(`${identifier} ${word}`);
    if (start.word !== "start") throw fault(`The block stops here, but has no start. Add ${quoted("start")}`, start);
    if (stop?.word !== "stop") throw fault(`The block starts here, but has no stop. Add ${quoted("stop")}`, start);
    if (extra) throw fault("The file has this block twice. Give each block an identifier of its own", extra);
    this.#tags = { start, stop };
  }

  get linesBefore(): number {
    return this.#tags?.start.line ?? 0;
  }

  /** The block as a file of its own. An empty one is no file, so that a format lays it out as a new one. */
  get block(): Uint8Array | undefined {
    const lines = this.#tags ? this.#bytes.subarray(this.#tags.start.next, this.#tags.stop.start) : Buffer.alloc(0);
    const block = Buffer.concat([this.#blockMark, lines]);
    return block.length > 0 ? block : undefined;
  }

  /** The file with another block. A file that has none gets it at its end. */
  withBlock(block: Uint8Array, refuse: (reason: string) => never): Uint8Array {
    const { decode, encode } = this.#spelling;
    const mark = this.#blockMark;
    if (!mark.equals(block.subarray(0, mark.length))) refuse("its format does not write UTF-16, as the file is");
    const lines = Buffer.from(block.subarray(mark.length));
    if (lines.length > 0 && !/[\r\n]$/.test(decode(lines))) refuse("the block would not end with a line end");
    if (findTags(lines, this.#identifier, this.#spelling).length > 0)
      refuse(`a line of it would be taken for the start or stop of the block ${JSON.stringify(this.#identifier)}`);
    // The format cannot tell from a block of plain ASCII that the rest of the file is Latin-1.
    if (mark.length === 0 && !isAscii(lines) && isAscii(this.block ?? mark) && isUtf8(lines) && !isUtf8(this.#bytes))
      refuse("it would put UTF-8 into a file that has another encoding. Convert the file to UTF-8 first");

    if (this.#tags) {
      const { start, stop } = this.#tags;
      return Buffer.concat([this.#bytes.subarray(0, start.next), lines, this.#bytes.subarray(stop.start)]);
    }
    const text = decode(this.#bytes);
    const lineEnd = /\r\n?|\n/.exec(text)?.[0] ?? "\n";
    const gap = text === "" || /[\r\n]$/.test(text) ? "" : lineEnd;
    const tag = (word: string): string => `${this.#identifier} ${word}${lineEnd}`;
    return Buffer.concat([this.#bytes, encode(gap + tag("start")), lines, encode(tag("stop"))]);
  }

  /** A format knows UTF-16 by its byte-order mark. */
  get #blockMark(): Buffer {
    return this.#spelling.encode(this.#spelling === BYTES ? "" : MARK);
  }
}
