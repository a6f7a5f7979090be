import { ElektraError, ErrorCode, type KeySet } from "@elektra/core";
import { isKnownEncoding } from "./encodings.js";

export interface Options {
  /** Empty if lines need only end alike, and undefined if that is not checked. */
  readonly lineEnd: string | undefined;
  /** Undefined if it is not checked. */
  readonly encoding: string | undefined;
  readonly rejectsNull: boolean;
  readonly rejectsMark: boolean;
  readonly rejectsUnprintable: boolean;
}

function misconfigured(reason: string): never {
  throw new ElektraError(ErrorCode.Installation, `The option ${reason}`, { module: "filecheck" });
}

export function readOptions(config: KeySet): Options {
  const has = (option: string): boolean => config.lookup(option) !== undefined;
  const lineEnd = config.lookup("/valid/lineending")?.text ?? (has("/check/lineending") ? "" : undefined);
  if (lineEnd && !/^(?:LF|CRLF|CR|LFCR)$/i.test(lineEnd)) {
    misconfigured(`valid/lineending must be one of LF, CRLF, CR, LFCR, not ${JSON.stringify(lineEnd)}`);
  }
  const encoding = config.lookup("/valid/encoding")?.text || (has("/check/encoding") ? "UTF-8" : undefined);
  if (encoding !== undefined && !isKnownEncoding(encoding)) {
    misconfigured(`valid/encoding must be an encoding such as UTF-8, ASCII or EUC-JP, not ${JSON.stringify(encoding)}`);
  }
  return {
    lineEnd,
    encoding,
    rejectsNull: has("/reject/null"),
    rejectsMark: has("/reject/bom"),
    rejectsUnprintable: has("/reject/unprintable"),
  };
}
