/** Words that a reader of YAML 1.1, such as Ansible, may take for something else than text. */
const RESERVED = /^(?:y|n|yes|no|true|false|on|off|null|e-?\d+)$/i;

/** A YAML scalar of one line that is read as exactly this text. */
export function scalar(text: string): string {
  if (/^[\p{L}_][\p{L}\w ./-]*$/u.test(text) && !text.endsWith(" ") && !RESERVED.test(text)) return text;
  // JSON leaves these as they are, but YAML forbids them or takes them for line ends.
  return JSON.stringify(text).replace(
    /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** A scalar that Ansible does not run as a template either. */
export function verbatim(text: string): string {
  return /\{[{%#]|^#jinja2:/.test(text) ? `!unsafe ${scalar(text)}` : scalar(text);
}
