import { ElektraError, ErrorCode, type Key, type KeyName } from "@elektra/core";
import type { Fault } from "./evaluate.js";
import { pathText } from "./paths.js";

/** One value that is missing or not valid. */
export interface ConfigIssue {
  /** Such as `server/port`. Empty if it is about the whole. */
  readonly path: string;
  /** What is wrong, in the schema's or the check's words. It has no secret. */
  readonly message: string;
  /** The name of the key that has the value, unless it is missing. */
  readonly key?: string;
  /** A path or an address, a variable such as `$SHOP_PORT`, or an option such as `--port`. */
  readonly file?: string;
  /** Counted from 1. */
  readonly line?: number;
  /** Counted from 1. */
  readonly column?: number;
}

/** The configuration is not valid. The message lists every issue, with its source. */
export class ConfigError extends ElektraError {
  /** The name of the class. */
  override name = "ConfigError";
  /** Each value that is missing or not valid. */
  readonly issues: readonly ConfigIssue[];

  /** @internal */
  constructor(parent: KeyName, issues: readonly ConfigIssue[]) {
    const lines = issues.map(({ path, message, key, file, line, column }) => {
      const place = [file, line, column].filter((part) => part !== undefined).join(":");
      return `\n  ${path === "" ? "" : `${path}: `}${message}${key === undefined ? "" : `\n    from ${place || key}`}`;
    });
    const reason = `The configuration ${parent.toString()} is not valid:${lines.join("")}`;
    super(ErrorCode.Semantic, reason, { module: "highlevel", key: parent.toString() });
    this.issues = issues;
  }
}

/** Schema libraries quote what they were given, at the end of their message. */
function withoutSecrets(message: string, secrets: readonly string[]): string {
  if (secrets.length === 0) return message;
  const [start = ""] = message.split(/ \(was | but received |, received /);
  const spellings = secrets.flatMap((secret) => [secret, JSON.stringify(secret).slice(1, -1)]);
  return spellings.some((secret) => start.includes(secret)) ? "Is not valid; its value is secret" : start;
}

export function issueOf({ path, message }: Fault, source: Key | undefined, secrets: readonly string[]): ConfigIssue {
  return {
    path: pathText(path),
    message: withoutSecrets(message, secrets),
    ...(source && { key: source.name.toString(), ...source.origin }),
  };
}
