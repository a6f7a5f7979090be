import { isAscii, isUtf8 } from "node:buffer";
import { ElektraError, ErrorCode } from "@elektra/core";
import type { Source } from "@elektra/core/plugin";

function declaredIn(text: string): string | undefined {
  return /^<\?xml\s[^>]*?encoding\s*=\s*["']([^"'>]*)/.exec(text)?.[1]?.toUpperCase();
}

export function declaresUnicode(text: string): boolean {
  return declaredIn(text)?.startsWith("UTF") ?? true;
}

/** The framework reads UTF-8, or else Latin-1. A byte-order mark hides the declaration here, and overrules it. */
export function checkEncoding({ content, location = "(input)" }: Source): void {
  if (!content || isAscii(content)) return;
  const declared = declaredIn(Buffer.from(content.subarray(0, 256)).toString("latin1"));
  if (declared === undefined || (isUtf8(content) ? /^UTF-?8$/ : /^(?:ISO-8859-1|WINDOWS-1252)$/).test(declared)) return;
  const reason = `The file declares ${declared}, but cannot be read as that. Save it as UTF-8, and declare that`;
  throw new ElektraError(ErrorCode.Syntactic, reason, { module: "xmltool", file: location, line: 1, column: 1 });
}
