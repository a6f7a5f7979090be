import { ElektraError, ErrorCode, type KeySet } from "@elektra/core";

/** Turns text into its escaped form and back. */
export interface Code {
  encode(text: string): string;
  /** An escape character that starts no known sequence stands for itself. */
  decode(text: string): string;
}

const C_LETTERS = { "\b": "b", "\t": "t", "\n": "n", "\v": "v", "\f": "f", "\r": "r", "\0": "0", "'": "'", '"': '"' };

function misconfigured(reason: string): never {
  throw new ElektraError(ErrorCode.Installation, `The option ${reason}`, { module: "ccode" });
}

function characterOf(digits: string, option: string): string {
  if (/^[0-7][\da-f]$/i.test(digits)) return String.fromCharCode(parseInt(digits, 16));
  return misconfigured(`${option} must give ASCII characters as two hexadecimal digits, such as 5C`);
}

/** The letter that follows the escape character, by the character that the two stand for. */
function lettersOf(config: KeySet, escape: string): Map<string, string> {
  const listed = [...config.below("/chars")].filter(({ name }) => name.parts.length === 2);
  const letters = new Map(listed.length === 0 ? Object.entries({ ...C_LETTERS, "\\": "\\" }) : []);
  for (const { name } of listed) {
    const option = `chars/${name.baseName}`;
    letters.set(characterOf(name.baseName, option), characterOf(config.lookup(`/${option}`)?.text ?? "", option));
  }
  if (!letters.has(escape)) letters.set(escape, escape);
  return letters;
}

function anyOf(characters: Iterable<string>): string {
  return `[${Array.from(characters, (character) => `\\u{${character.charCodeAt(0).toString(16)}}`).join("")}]`;
}

export function readCode(config: KeySet): Code {
  const escape = characterOf(config.lookup("/escape")?.text ?? "5C", "escape");
  const letters = lettersOf(config, escape);
  const meanings = new Map(Array.from(letters, ([character, letter]) => [letter, character]));
  if (meanings.size < letters.size) misconfigured("chars gives two characters the same letter. Give each its own");
  const special = new RegExp(anyOf(letters.keys()), "gu");
  const sequence = new RegExp(`${anyOf(escape)}(${anyOf(meanings.keys())})`, "gu");
  return {
    encode: (text) => text.replace(special, (character) => escape + (letters.get(character) as string)),
    decode: (text) => text.replace(sequence, (_, letter: string) => meanings.get(letter) as string),
  };
}
