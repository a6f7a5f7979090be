import { ElektraError, ErrorCode } from "../errors.js";
import type { Plugin } from "./contract.js";
import { contractFaults } from "./contract-faults.js";

/** Defines a plugin by its hooks: a backend, a resolver or a transport. Throws if the contract does not fit them. */
export function definePlugin<State = undefined, Memo = undefined>(plugin: Plugin<State, Memo>): Plugin {
  const faults = contractFaults(plugin);
  if (faults.length === 0) return plugin;
  const reason = `The plugin ${plugin.name} is not valid: ${faults.join("; ")}`;
  throw new ElektraError(ErrorCode.PluginMisbehavior, reason, { module: "core" });
}
