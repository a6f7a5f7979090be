/** The ways in which people save text, each as a function from clean text to a file's bytes. */
export const TEXT_VARIANTS: Readonly<Record<string, (text: string) => Buffer>> = {
  "a byte-order mark": (text) => Buffer.from(`\ufeff${text}`),
  "CRLF line ends": (text) => Buffer.from(text.replaceAll("\n", "\r\n")),
  "UTF-16LE and CRLF": (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le"),
  "UTF-16BE": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  "Latin-1": (text) => Buffer.from(text, /[^\0-\xff]/.test(text) ? "utf8" : "latin1"),
  "no last newline": (text) => Buffer.from(text.replace(/\n$/, "")),
};

/** Values that would be syntax in one format or another. */
export const AWKWARD_TEXTS: readonly string[] = [
  "",
  " padded ",
  "two\nlines",
  "line\n",
  "cr\r\nlf",
  "tab\there",
  'say "hi"',
  "it's",
  "back\\slash\\",
  "# hash",
  "a ; b # c // d",
  "a=b: c",
  "[x]",
  "{x}",
  "<x>&amp;",
  "a,b",
  "- x",
  "*x",
  "${x} $(x) %x%",
  "true",
  "null",
  "007",
  "1e3",
  "grüße 🔑",
  "\0",
  "\u2028",
];
