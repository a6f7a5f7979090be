import { ElektraError, ErrorCode } from "../errors.js";
import type { Key } from "../keys/key.js";
import { lazySnapshot } from "../keys/lazy-keys.js";
import { createLocator, type Origin } from "../keys/origin.js";
import { markSealed } from "../keys/sealed.js";
import { sortKeys } from "../keys/sorted-keys.js";
import type { PhaseContext } from "../plugins/context.js";
import { type DecodedText, decodeText } from "./encoding.js";
import type { Format, ReadContext } from "./format.js";
import { MAX_FILE_BYTES, MAX_KEYS, maxExpansion } from "./limits.js";
import { normalizeLineEnds, withLastLineEnd } from "./line-ends.js";

/** One revision of a file, as its format understands it. */
export interface ParsedFile {
  /** Undefined if the file does not exist. */
  readonly bytes: Uint8Array | undefined;
  /** Undefined for a binary format. */
  readonly decoded: DecodedText | undefined;
  /** What the format was given. */
  readonly content: string | Uint8Array;
  readonly document: unknown;
  /** Sorted and sealed. */
  readonly keys: readonly Key[];
  /** They are known to equal the keys that the file was likely to have. */
  readonly isAsLikely: boolean;
}

/** The file's text, with the last line end that a format of whole lines relies on. */
export function completedText<State>(format: Format<State>, { text }: DecodedText): string {
  return !format.binary && format.wholeLines ? withLastLineEnd(text) : text;
}

export function readFile<State>(
  format: Format<State>,
  bytes: Uint8Array | undefined,
  { parent, config, state, source, warn }: Pick<PhaseContext<State>, "parent" | "config" | "state" | "source" | "warn">,
  /** Sorted keys that the file is likely to have. If it has just their names, its own are in order too. */
  likely: readonly Key[] = [],
): ParsedFile {
  const file = source.location ?? "(input)";
  const input = bytes ?? new Uint8Array();
  if (input.length > MAX_FILE_BYTES) {
    throw new ElektraError(ErrorCode.Resource, "The content is larger than 256 MiB. Split it", {
      module: format.name,
      file,
    });
  }
  const decoded = format.binary ? undefined : decodeText(input);
  const content = decoded
    ? normalizeLineEnds(decoded.fault === undefined ? completedText(format, decoded) : decoded.text)
    : input;
  const locate = createLocator(file, content);
  const fault = (reason: string, offset: number): ElektraError =>
    new ElektraError(ErrorCode.Syntactic, reason, { module: format.name, ...locate(offset) });
  if (decoded?.fault !== undefined) throw fault(decoded.fault, content.length);

  // Languages that use Latin-1 have an accent here and there. Whole words beyond ASCII are another alphabet's.
  const foreignWord = decoded?.encoding === "Latin-1" ? (content as string).search(/[^\0-\x7f]{4}/) : -1;
  if (foreignWord !== -1) {
    warn(
      fault(
        "The file is not UTF-8, and is read as Latin-1, which this word does not look like. Save it as UTF-8",
        foreignWord,
      ),
    );
  }

  const keys: Key[] = [];
  const limit = maxExpansion(input.length);
  let expansion = 0;
  // How many keys from the start have the likely names, are just as likely, and are in order.
  let alike = 0;
  let equal = 0;
  let ordered = 0;
  let indexed: readonly Key[] | undefined;
  const context: ReadContext<State> = {
    parent,
    config,
    state,
    encoding: decoded && { name: decoded.encoding, hasMark: decoded.hasMark },
    add(key, offset) {
      expansion += key.name.toString().length + (key.value?.length ?? 0);
      if (expansion > limit) throw fault(`The keys of this file expand to more than ${limit >>> 20} MiB`, offset);
      if (keys.length === MAX_KEYS) throw fault(`The file has more than ${MAX_KEYS} keys. Split it`, offset);
      const twin = likely[keys.length];
      if (alike === keys.length && twin && key.shareWith(twin)) {
        alike++;
        ordered++;
        if (key.equals(twin)) equal++;
      } else if (ordered === keys.length && (keys.at(-1)?.name.compare(key.name) ?? -1) < 0) ordered++;
      keys.push(key.seal(locate, offset));
    },
    index(count, entryAt) {
      if (count > MAX_KEYS) throw fault(`The file has more than ${MAX_KEYS} keys. Split it`, 0);
      const inFile = (): Origin => ({ file });
      indexed = lazySnapshot(count, (position) => {
        const { key, line, column } = entryAt(position);
        if (!parent.contains(key.name)) throw fault(`${key.name.toString()} is outside of ${parent.toString()}`, 0);
        return key.seal(line === undefined ? inFile : (): Origin => ({ file, line, column }));
      });
    },
    fail(reason, offset) {
      throw fault(reason, offset);
    },
    warn(reason, offset) {
      warn(fault(reason, offset));
    },
  };
  const document = format.binary ? format.read?.(input, context) : format.read?.(content as string, context);
  const sorted = indexed ?? markSealed(!bytes ? [] : ordered === keys.length ? keys : sortKeys(keys));
  // Within one namespace, a key that is not below the parent sorts first or last.
  const stray = (parent.namespace === "cascading" ? sorted : [sorted[0], sorted.at(-1)]).find(
    (key) => key && !parent.contains(key.name),
  );
  if (stray) {
    const reason = `${stray.name.toString()} is outside of ${parent.toString()}`;
    throw new ElektraError(ErrorCode.Syntactic, reason, { module: format.name, ...stray.origin });
  }
  return {
    bytes,
    decoded,
    content,
    document,
    keys: sorted,
    isAsLikely: equal === likely.length && equal === sorted.length,
  };
}
