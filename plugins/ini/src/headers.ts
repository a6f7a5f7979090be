import type { Dialect } from "./dialect.js";

export interface Header {
  /** The levels that it stands for. */
  readonly parts: readonly string[];
  /** Whether it has the form `[remote "origin"]`. */
  readonly hasSubsection: boolean;
  readonly hasComment: boolean;
}

/** Undefined unless the line is one header, and perhaps a comment. It starts with its bracket. */
export function parseHeader(line: string): Header | undefined {
  const git = /^\[([\w.-]+)\s+"((?:[^"\\]|\\.)*)"\]\s*([;#]|$)/.exec(line);
  if (git) {
    const [, section = "", subsection = "", comment] = git;
    return { parts: [section, subsection.replace(/\\(.)/g, "$1")], hasSubsection: true, hasComment: comment !== "" };
  }
  const [, inner, comment] = /^\[(.*?)\]\s*([;#]|$)/s.exec(line) ?? [];
  const name = inner?.trim();
  if (!name) return undefined;
  const levels = name.split("/");
  // A file's path or a URL is one name.
  return { parts: levels.includes("") ? [name] : levels, hasSubsection: false, hasComment: comment !== "" };
}

/** Undefined if no header stands for these levels. */
export function spellHeader(parts: readonly string[], dialect: Dialect, usesSubsections: boolean): string | undefined {
  const [section = "", subsection] = parts;
  const plain = `[${parts.join("/")}]`;
  const quoted = subsection === undefined ? plain : `[${section} "${subsection.replace(/["\\]/g, "\\$&")}"]`;
  const isGit = dialect.name === "git";
  if (isGit && !/^[a-z\d.-]+$/i.test(section)) return undefined;
  return (isGit ? [quoted] : usesSubsections ? [quoted, plain] : [plain]).find((header) => {
    return !/[\n\r]/.test(header) && parseHeader(header)?.parts.join("\0") === parts.join("\0");
  });
}
