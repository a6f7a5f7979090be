import { ElektraError } from "@elektra/core";
import { Database, type MountPlan } from "@elektra/kdb/internal";
import { passwordRefusal } from "../addresses.js";
import type { Command, Help } from "../command.js";
import { Failure, UsageError } from "../exit.js";
import { storeMount } from "../mounting.js";
import { parseConfig } from "../option-values.js";
import { asRefusal, reportError } from "../report.js";
import { backendPlan, requireNamespace } from "../server-mounts.js";
import type { Session } from "../session.js";

/** The operands before the mountpoint, each with the setting that it gives. */
const OPERANDS = [
  ["DSN", "dataSourceName"],
  ["USER", "userName"],
  ["PASSWORD", "password"],
  ["TABLE", "table/name"],
  ["KEY_COLUMN", "table/keyColName"],
  ["VALUE_COLUMN", "table/valColName"],
  ["META_TABLE", "metaTable/name"],
  ["META_KEY_COLUMN", "metaTable/keyColName"],
  ["META_NAME_COLUMN", "metaTable/metaKeyColName"],
  ["META_VALUE_COLUMN", "metaTable/metaValColName"],
  ["TIMEOUT", "timeout"],
] as const;
const MAY_BE_EMPTY = ["USER", "PASSWORD", "TIMEOUT"];
/** libelektra's exit code. */
const UNREADABLE = 1;

export const help: Help = {
  summary: "Mount two tables of an ODBC data source",
  details: [
    'USER and TIMEOUT, in seconds, may be "". PASSWORD must be "", because every user can read the mount table:',
    "it comes from odbc.ini or ODBC_PASSWORD, or from where -c password/file=PATH or -c password/env=VARIABLE says.",
    "Exits with 1 if the tables cannot be read, unless --force is given.",
  ].join("\n"),
  examples: {
    "Mount two tables of the data source shop, which need not be reachable yet":
      'kdb mountOdbc -f shop "" "" settings name value metadata name entry value "" user:/db',
  },
};

export const command: Command = {
  usage: `${OPERANDS.map(([operand]) => operand).join(" ")} MOUNTPOINT`,
  options: ["user", "force", "plugins-config", "quiet", "dry-run"],

  async run(session, operands) {
    const { options, output } = session;
    const given = Object.fromEntries(OPERANDS.map(([, setting], at) => [setting, operands[at] ?? ""]));
    if (given["password"] !== "") throw passwordRefusal();
    const [empty] = OPERANDS.find(([operand, setting]) => !given[setting] && !MAY_BE_EMPTY.includes(operand)) ?? [];
    if (empty !== undefined) throw new UsageError(`${empty} is empty, which only ${MAY_BE_EMPTY.join(", ")} may be`);

    const mountpoint = requireNamespace(session.name(operands.at(-1) ?? ""));
    const plan = backendPlan(mountpoint, "backend_odbc", { ...given, ...parseConfig(options["plugins-config"]) });
    if (!options.force) await tryToRead(session, plan);
    await storeMount(session, plan, false);
    if (!options["dry-run"]) output.say("The new mountpoint for the ODBC data source was successfully created!");
  },
};

async function tryToRead({ database: { environment }, output, options }: Session, only: MountPlan): Promise<void> {
  const plugins = [await environment.loader.load("backend_odbc").catch(asRefusal)];
  const trial = new Database({ only, plugins, onWarning: environment.warn });
  try {
    await trial.read({ parents: [only.name] });
  } catch (error) {
    if (!(error instanceof ElektraError)) throw error;
    reportError(output, error, "mountOdbc", options.debug);
    throw new Failure(UNREADABLE, "Nothing was mounted. With --force, a data source is mounted without being read");
  } finally {
    await trial.close();
  }
}
