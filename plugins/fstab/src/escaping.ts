// A field spells white space and the backslash by their octal codes: /media/my\040disk.

/** Codes above 177 are bytes of a longer character, and stay as they are written. */
export function unescapeField(text: string): string {
  return text.replace(/\\(?:\\|(?!000)([01][0-7]{2}))/g, (_match, code: string | undefined) =>
    code === undefined ? "\\" : String.fromCharCode(parseInt(code, 8)),
  );
}

/** A field that starts with # would be a comment. */
export function escapeField(value: string): string {
  return value.replace(/^#|[ \t\r\n\\]/g, (character) => `\\${character.charCodeAt(0).toString(8).padStart(3, "0")}`);
}
