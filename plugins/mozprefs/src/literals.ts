import { parseBoolean } from "@elektra/core/format";

export type PreferenceType = "string" | "integer" | "boolean";

export interface Literal {
  readonly type: PreferenceType;
  readonly value: string;
}

const ESCAPES: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t" };

/** Undefined for a token that is no value. */
export function parseLiteral(token: string): Literal | undefined {
  if (token === "true" || token === "false") return { type: "boolean", value: token === "true" ? "1" : "0" };
  if (/^[+-]?\d+$/.test(token)) return { type: "integer", value: token };
  if (!/^["']./s.test(token)) return undefined;
  const value = token.slice(1, -1).replace(/\\(x[\da-fA-F]{2}|u[\da-fA-F]{4}|.)/gs, (_, body: string) => {
    return body.length > 1 ? String.fromCharCode(parseInt(body.slice(1), 16)) : (ESCAPES[body] ?? body);
  });
  return { type: "string", value };
}

export function quote(text: string, mark: string): string {
  const escaped = text.replaceAll("\\", "\\\\").replaceAll(mark, `\\${mark}`);
  return mark + escaped.replaceAll("\n", "\\n").replaceAll("\r", "\\r") + mark;
}

/** Undefined if the text is no value of that type. */
export function spellLiteral({ type, value }: Literal, mark: string): string | undefined {
  if (type === "string") return value.includes("\0") ? undefined : quote(value, mark);
  // A key may get its type before its value. The file must stay valid meanwhile, and no value is made up.
  if (value === "") return `${mark}${mark}/*${type}*/`;
  if (type === "boolean") return parseBoolean(value)?.toString();
  return /^[+-]?\d+$/.test(value) && Number(value) === (Number(value) | 0) ? value : undefined;
}
