import type { ReadContext } from "@elektra/core/plugin";

function declaredIn(text: string): string | undefined {
  return /^<\?xml\s[^>]*?encoding\s*=\s*["']([^"'>]*)/.exec(text)?.[1]?.toUpperCase();
}

export function declaresUnicode(text: string): boolean {
  return declaredIn(text)?.startsWith("UTF") ?? true;
}

/** A byte-order mark overrules the declaration. */
export function checkEncoding(text: string, { encoding, fail }: ReadContext): void {
  const declared = declaredIn(text);
  if (declared === undefined || !encoding || encoding.hasMark || encoding.name.startsWith("UTF-16")) return;
  const fitting = encoding.name === "UTF-8" ? /^UTF-?8$/ : /^(?:ISO-8859-1|WINDOWS-1252)$/;
  if (!fitting.test(declared) && /[^\0-\x7f]/.test(text))
    fail(`The file declares ${declared}, but cannot be read as that. Save it as UTF-8, and declare that`, 0);
}
