import { ElektraError, ErrorCode, type KeySet } from "@elektra/core";
import type { PluginContext } from "@elektra/core/plugin";
import { indentedSpelling, scanContinued, scanIndented } from "./continuation.js";
import type { Dialect } from "./dialect.js";
import { genericSpellings, scanGeneric } from "./generic-values.js";
import { gitSpellings, scanGit } from "./git-values.js";
import { phpSpellings, scanPhp } from "./php-values.js";

const SPACED = { indent: "", separator: " = " };
const EQUALS = /^([^=]*)=/;

const generic: Dialect = {
  name: "generic",
  // A colon serves only in a line without an equals sign, or after a single word.
  assignment: /^([\w.-]+(?=:\s)|[^=]*(?==)|[^:]*(?=:(?:\s|$)))[=:]/,
  inlineComment: /\s(?:;|#(?!\S))/,
  style: SPACED,
  scan: scanGeneric,
  spellings: genericSpellings,
};

/** Each with the paths of the files that are known to be in it. */
const DIALECTS: readonly (Dialect & { readonly paths: RegExp })[] = [
  {
    name: "git",
    paths: /(?:git\/config|gitconfig|\.gitmodules)(?:\.\w+)?$/,
    assignment: EQUALS,
    inlineComment: /[;#]/,
    style: { indent: "\t", separator: " = " },
    names: /^[a-z][a-z\d-]*$/i,
    scan: scanGit,
    spellings: gitSpellings,
  },
  {
    name: "php",
    paths: /(?:^|\/)(?:php[^/]*|\.user)\.ini(?:-\w+)?$|\/php[\d.]*(?:\.d)?\/.*\.ini$/,
    assignment: EQUALS,
    inlineComment: /;/,
    style: SPACED,
    scan: scanPhp,
    spellings: phpSpellings,
  },
  {
    name: "python",
    paths: /(?:^|\/)(?:setup\.cfg|(?:tox|pytest|\.?mypy|alembic)\.ini|\.(?:flake8|coveragerc)|\.?pylintrc|pip\.conf)$/,
    assignment: /^([^=:]*)[=:]/,
    style: SPACED,
    scan: scanIndented,
    spellings: (value, old, indent) => [indentedSpelling(value, old, indent), indentedSpelling(value, "", indent)],
  },
  {
    name: "samba",
    paths: /(?:^|\/)smb\.conf(?:\.\w+)?$|\/samba\/.*\.conf$/,
    assignment: EQUALS,
    style: { indent: "\t", separator: " = " },
    scan: (text, { start }) => scanContinued(text, start, "samba"),
    spellings: (value) => [value],
  },
  {
    name: "systemd",
    paths:
      /\.(?:service|socket|timer|target|(?:auto)?mount|swap|path|slice|network|netdev|link|nspawn|desktop)(?:\.d\/[^/]*)?$|\/systemd\/.*\.conf$/,
    assignment: EQUALS,
    style: { indent: "", separator: "=" },
    scan: (text, { start }) => scanContinued(text, start, "systemd"),
    spellings: (value) => [value],
  },
];

/** The dialect that the configuration asks for, if it does. */
export function checkDialect(config: KeySet): Dialect | undefined {
  const asked = config.lookup("/dialect")?.text;
  const all = [generic, ...DIALECTS];
  const dialect = all.find(({ name }) => name === asked);
  if (dialect || asked === undefined) return dialect;
  const reason = `There is no dialect ${asked}. Choose one of ${all.map(({ name }) => name).join(", ")}`;
  throw new ElektraError(ErrorCode.Semantic, reason, { module: "ini" });
}

export function dialectOf({ config, definition }: PluginContext): Dialect {
  const path = (definition.lookup("system:/path")?.text ?? "").replaceAll("\\", "/");
  return checkDialect(config) ?? DIALECTS.find(({ paths }) => paths.test(path)) ?? generic;
}
