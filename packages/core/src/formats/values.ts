/** The member in which a tree format keeps the value of a key that also has children. */
export const DIRECTORY_VALUE = "___dirdata";

/** Starts the first element of an array, if that element keeps the value of the array's own key. */
export const DIRECTORY_PREFIX: string = `${DIRECTORY_VALUE}: `;

/** The base name of the key that stands for a map with no members. */
export const EMPTY_MAP = "___empty_map";

const TRUE = ["1", "true", "yes", "on", "enabled", "enable"];
const FALSE = ["0", "false", "no", "off", "disabled", "disable"];

/** What a key of type `boolean` means, by libelektra's spellings: 1, true, yes, on, enable(d), and their opposites. */
export function parseBoolean(text: string): boolean | undefined {
  const word = text.toLowerCase();
  return TRUE.includes(word) ? true : FALSE.includes(word) ? false : undefined;
}

/** Whether this value of the `type` metadata names a number. */
export function isNumberType(type: string | undefined): boolean {
  return type !== undefined && /^(?:(?:unsigned_)?(?:short|long|long_long)|float|(?:long_)?double)$/.test(type);
}
