/** libelektra's error codes. */
export const ErrorCode = {
  /** A file, server or permission is not available. */
  Resource: "C01100",
  OutOfMemory: "C01110",
  /** A plugin is missing or wrongly configured. */
  Installation: "C01200",
  Internal: "C01310",
  /** The API was used in a way that cannot work. */
  Interface: "C01320",
  PluginMisbehavior: "C01330",
  /** Another writer got there first. */
  Conflict: "C02000",
  /** Text does not follow its grammar. */
  Syntactic: "C03100",
  /** A value is well-formed but not allowed. */
  Semantic: "C03200",
} as const;

/** One of libelektra's error codes. */
export type ErrorCode = (typeof ErrorCode)[keyof typeof ErrorCode];

const TITLES: Record<ErrorCode, string> = {
  C01100: "Resource",
  C01110: "Out of Memory",
  C01200: "Installation",
  C01310: "Internal",
  C01320: "Interface",
  C01330: "Plugin Misbehavior",
  C02000: "Conflict",
  C03100: "Validation Syntactic",
  C03200: "Validation Semantic",
};

export function errorTitle(code: ErrorCode): string {
  return TITLES[code];
}

/** Who raised an error, and where its cause is. */
export interface ErrorDetails {
  /** The plugin or package that raised it. */
  module: string;
  /** The name of the key concerned. */
  key?: string;
  /** A path, or the address of a source that is no file. */
  file?: string;
  /** Counted from 1. */
  line?: number;
  /** Counted from 1. */
  column?: number;
  /** A last line for the message, such as the rule that was broken. */
  note?: string;
  /** The failure that led to this one. */
  cause?: unknown;
}

/** Every failure and every warning. Its message is the reason, followed by the place where one is known. */
export class ElektraError extends Error {
  /** The name of the class. */
  override name = "ElektraError";
  /** The kind of failure. */
  readonly code: ErrorCode;
  /** The plugin or package that raised it. */
  readonly module: string;
  /** The name of the key concerned. */
  readonly key: string | undefined;
  /** A path, or the address of a source that is no file. */
  readonly file: string | undefined;
  /** Counted from 1. */
  readonly line: number | undefined;
  /** Counted from 1. */
  readonly column: number | undefined;

  constructor(code: ErrorCode, reason: string, details: ErrorDetails) {
    const { module, key, file, line, column, note, cause } = details;
    const place = [file, line, column].filter((part) => part !== undefined).join(":");
    const lines = [reason, file === undefined ? undefined : `at ${place}`, note].filter((text) => text !== undefined);
    super(lines.join("\n  "), cause === undefined ? undefined : { cause });
    this.code = code;
    this.module = module;
    this.key = key;
    this.file = file;
    this.line = line;
    this.column = column;
  }
}

/** Nothing was written, because the source changed after the keys were read, or another writer holds it. */
export class ConflictError extends ElektraError {
  /** The name of the class. */
  override name = "ConflictError";
  /** Another writer kept its lock for as long as we waited, so trying again at once will not help. */
  readonly locked: boolean;

  constructor(reason: string, details: ErrorDetails & { locked?: boolean }) {
    super(ErrorCode.Conflict, reason, details);
    this.locked = details.locked ?? false;
  }
}
