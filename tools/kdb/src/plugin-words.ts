import type { PluginRequest } from "@elektra/kdb/internal";
import { UsageError } from "./exit.js";
import { parseConfig } from "./option-values.js";

export function words(text: string): string[] {
  return text.split(/\s+/).filter((word) => word !== "");
}

/** A word with = in it configures the plugin before it. */
export function parsePlugins(operands: readonly string[]): PluginRequest[] {
  const plugins: { name: string; config: Record<string, string> }[] = [];
  for (const word of operands) {
    const last = plugins.at(-1);
    if (!word.includes("=")) plugins.push({ name: word, config: {} });
    else if (last) last.config = { ...last.config, ...parseConfig(word) };
    else throw new UsageError(`The configuration ${word} must follow a plugin, or --plugins-config`);
  }
  return plugins;
}
