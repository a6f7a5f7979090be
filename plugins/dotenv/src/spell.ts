/** What neither a shell nor dotenv takes for anything but text. */
const PLAIN = /^(?:[\w@%+=:,./-]|[^\0-\x9f\s])*$/;
const REFERENCE = /\$\{\w+\}|\$\w+/g;

/**
 * Writes a value in place of the text `old`, in its quotes if they will do. A shell that reads the file must find text
 * and no command, so `$` is protected. Only where the old value referred to variables may the new one do so.
 */
export function spell(value: string, old: string): string {
  const quote = /^["'`]/.exec(old)?.[0];
  const refers = quote !== "'" && /(?<!\\)\$[{\w]/.test(old);
  const literal = refers ? value.replace(REFERENCE, "") : value;
  const fitsDouble = !/["\\$`\r]/.test(literal);
  const fitsSingle = !/['\r]/.test(value);

  // A file that has spaces outside of quotes is not for a shell, and may be for Docker, which takes quotes for text.
  const allowsSpaces = old.includes(" ") && PLAIN.test(old.replaceAll(" ", "")) && value === value.trim();
  if (quote === undefined && PLAIN.test(allowsSpaces ? literal.replaceAll(" ", "") : literal)) return value;
  if (quote === "`" && !/[`\r]/.test(value)) return `\`${value}\``;
  const prefersDouble = quote === '"' || literal !== value;
  if (fitsSingle && !(prefersDouble && fitsDouble)) return `'${value}'`;

  const escaped = value.replace(/\$\{\w+\}|\$\w+|["\\$`]/g, (found) =>
    refers && found.length > 1 ? found : `\\${found}`,
  );
  const keepsOneLine = old.includes("\\n") && !old.includes("\n");
  return `"${escaped.replaceAll("\r", "\\r").replaceAll("\n", keepsOneLine ? "\\n" : "\n")}"`;
}
