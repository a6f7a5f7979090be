import { Buffer, isUtf8 } from "node:buffer";

const MEANINGS = " \t\n\r\\";
const LETTERS = "stnr\\";

/** Other escapes stay as they are: `\,` and `\;` belong to the lists that a program may split a value into. */
export function decode(raw: string): string {
  return raw.replace(/(?:\\x[\da-fA-F]{2})+|\\([stnr\\])/g, (escape, letter: string | undefined) => {
    if (letter !== undefined) return MEANINGS.charAt(LETTERS.indexOf(letter));
    const bytes = Buffer.from(escape.replaceAll("\\x", ""), "hex");
    return bytes.toString(isUtf8(bytes) ? "utf8" : "latin1");
  });
}

function escape(character: string): string {
  return `\\${LETTERS[MEANINGS.indexOf(character)] ?? `x${character.charCodeAt(0).toString(16).padStart(2, "0")}`}`;
}

export function encodeValue(text: string): string {
  return text.replace(/\\|[^ -\uffff]|^ | $/g, escape);
}

export function encodeGroup(name: string): string {
  return name.replace(/[\\[\]]|[^ -\uffff]|^\$/g, escape);
}

/** A locale at the end keeps its brackets. */
export function encodeName(name: string): string {
  const locale = /(?<=.)\[[\w@.-]+\]$/.exec(name)?.[0] ?? "";
  return name.slice(0, name.length - locale.length).replace(/[\\[\]=]|[^ -\uffff]|^[ #]| $/g, escape) + locale;
}
