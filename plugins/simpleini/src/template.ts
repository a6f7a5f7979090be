import { ElektraError, ErrorCode, type KeySet } from "@elektra/core";

/** The text around a line's name and value. */
export interface Template {
  readonly prefix: string;
  readonly separator: string;
  readonly suffix: string;
}

/** Reads the option `format`, in which `%` stands for the name and then for the value, and `%%` for itself. */
export function templateOf(config: KeySet): Template {
  const format = config.lookup("/format")?.text ?? "% = %";
  const pieces = [""];
  for (const [token] of format.matchAll(/%%|./gs)) {
    if (token === "%") pieces.push("");
    else pieces.push(`${pieces.pop() ?? ""}${token.charAt(0)}`);
  }
  const [prefix = "", separator = "", suffix = ""] = pieces;
  if (pieces.length === 3 && separator !== "" && !/[\n\r]/.test(format)) return { prefix, separator, suffix };
  const reason = 'The option format must be one line with two % and something between them, such as "% = %"';
  throw new ElektraError(ErrorCode.Semantic, reason, { module: "simpleini" });
}
