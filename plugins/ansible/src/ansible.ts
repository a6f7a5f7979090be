import type { KeySet } from "@elektra/core";
import { parseBoolean } from "@elektra/core/format";
import { defineFormat, type Plugin, type WriteContext } from "@elektra/core/plugin";
import { scalar } from "./scalars.js";
import { addTask } from "./task.js";

/** Keys that describe this installation, and so do not belong on another. */
const LOCAL = ["system:/elektra/modules", "system:/elektra/version", "/elektra/record/config"];

function write(keys: KeySet, { config, refuse }: WriteContext<string, undefined>): string {
  const option = (name: string, usual: string): string => config.lookup(`/${name}`)?.text ?? usual;
  const rest = keys.dup();
  for (const name of LOCAL) rest.cut(name);
  if (rest.size === 0) return "";
  // Mounts come first, so that the other keys go to the right files.
  const mounts = rest.cut("/elektra/mountpoints");
  const recording = rest.cut("/elektra/record");
  const tasks = [
    ["Mount Configuration", mounts],
    [option("task/main/name", "Set Elektra Keys"), rest],
    ["Set session recording state", recording],
  ] as const;

  const isPlaybook = parseBoolean(option("playbook", "1")) !== false;
  const lines = ["---"];
  if (isPlaybook) {
    lines.push(
      `- name: ${scalar(option("playbook/name", "My Elektra Playbook"))}`,
      `  hosts: ${scalar(option("playbook/hosts", "all"))}`,
      "  collections:",
      "    - elektra_initiative.libelektra",
      "  tasks:",
    );
  }
  for (const [title, own] of tasks) if (own.size > 0) addTask(lines, title, [...own], isPlaybook ? "    " : "", refuse);
  return `${lines.join("\n")}\n...\n`;
}

/** Exports keys as a playbook for the Ansible collection `elektra_initiative.libelektra`. */
const ansible: Plugin = defineFormat({
  name: "ansible",
  description: "Exports keys as an Ansible playbook",
  write,
});

export default ansible;
