import type { ElektraError } from "../errors.js";

/** Reads a plugin's options or its mountpoint's definition. No message shows a value, which may be a misplaced secret. */
export interface Settings<Name extends string = string> {
  /** Undefined if it is absent or empty. */
  text(name: Name): string | undefined;
  /** Like `text`, but throws if there is none. */
  required(name: Name): string;
  /** A setting that is on or off. False if it is absent. */
  flag(name: Name): boolean;
  /** A setting in seconds, as milliseconds. */
  duration(name: Name, otherwise: number): number;
  /** Reads the file at the setting's absolute path, anew at each call, so that what it holds can be replaced. */
  file(name: Name): (() => string) | undefined;
  /** Reads a secret from where `NAME/file` or `NAME/env` says, anew at each call. */
  secret(name: Name): (() => string) | undefined;
  /** Like `secret`, but otherwise takes the setting itself, with a warning, or else the environment's `variable`. */
  password(name: Name, variable: string): () => string | undefined;
  /** `reason` continues the setting's name: "must be a port". */
  invalid(name: string, reason: string): ElektraError;
}
