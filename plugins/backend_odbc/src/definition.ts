import type { PluginContext } from "@elektra/core/plugin";

const NAMES = [
  "dataSourceName",
  "userName",
  "password",
  "password/env",
  "password/file",
  "timeout",
  "poll",
  "exclusive",
  "quote",
  "table/name",
  "table/keyColName",
  "table/valColName",
  "metaTable/name",
  "metaTable/keyColName",
  "metaTable/metaKeyColName",
  "metaTable/metaValColName",
] as const;

/** libelektra's 0 waits forever. */
const LONGEST_WAIT_MS = 3_600_000;

/** The names in `keys` and `meta` are quoted for SQL. */
export interface Definition {
  readonly location: string;
  readonly connectionString: () => string;
  /** The text without the password, which a driver may have quoted. */
  readonly redact: (text: string) => string;
  readonly quote: (identifier: string) => string;
  readonly tableName: string;
  readonly keys: { readonly table: string; readonly name: string; readonly value: string };
  readonly meta: { readonly table: string; readonly key: string; readonly name: string; readonly value: string };
  /** Nothing but this plugin writes the tables. */
  readonly isExclusive: boolean;
  /** In milliseconds. */
  readonly timeout: number;
  readonly poll: number;
}

export function readDefinition(context: PluginContext): Definition {
  const settings = context.settings(context.definition, NAMES);
  const dataSource = settings.required("dataSourceName");
  if (/[[\]{};=\0]/.test(dataSource))
    throw settings.invalid("dataSourceName", "must be the name of a section of odbc.ini, not a connection string");
  const mark = settings.text("quote") ?? '"';
  if (mark !== '"' && mark !== "`") throw settings.invalid("quote", 'must be " or `');
  const quote = (identifier: string): string => mark + identifier.replaceAll(mark, mark + mark) + mark;
  const identifier = (name: (typeof NAMES)[number]): string => quote(settings.required(name));
  const user = settings.text("userName");
  const readPassword = settings.password("password", "ODBC_PASSWORD");
  const tableName = settings.required("table/name");
  let password: string | undefined;

  return {
    location: `odbc://${encodeURIComponent(dataSource)}/${encodeURIComponent(tableName)}`,
    connectionString() {
      password = readPassword();
      return `DSN=${dataSource}${attribute("UID", user)}${attribute("PWD", password)}`;
    },
    redact: (text) => (password ? text.replaceAll(password, "***") : text),
    quote,
    tableName,
    keys: { table: quote(tableName), name: identifier("table/keyColName"), value: identifier("table/valColName") },
    meta: {
      table: identifier("metaTable/name"),
      key: identifier("metaTable/keyColName"),
      name: identifier("metaTable/metaKeyColName"),
      value: identifier("metaTable/metaValColName"),
    },
    isExclusive: settings.flag("exclusive"),
    timeout: settings.text("timeout") === "0" ? LONGEST_WAIT_MS : settings.duration("timeout", 10),
    poll: settings.duration("poll", 1),
  };
}

/** Braces keep a value from ending early. Not every driver knows them, so a plain value goes without. */
function attribute(name: string, value: string | undefined): string {
  if (value === undefined) return "";
  return `;${name}=${/[;{}]|^\s|\s$/.test(value) ? `{${value.replaceAll("}", "}}")}}` : value}`;
}
