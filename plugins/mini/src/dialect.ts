import { ElektraError, ErrorCode, type KeySet } from "@elektra/core";
import type { PluginContext } from "@elektra/core/plugin";

/** The two cannot be told apart by their text: `a = b #c` has a comment in one, and none in the other. */
export type Dialect = "elektra" | "java";

/** The dialect that the configuration asks for, if it does. */
export function checkDialect(config: KeySet): Dialect | undefined {
  const asked = config.lookup("/dialect")?.text;
  if (asked === undefined || asked === "elektra" || asked === "java") return asked;
  throw new ElektraError(ErrorCode.Semantic, `There is no dialect ${asked}. Choose elektra or java`, {
    module: "mini",
  });
}

export function dialectOf({ config, definition }: PluginContext): Dialect {
  const path = definition.lookup("system:/path")?.text ?? "";
  return checkDialect(config) ?? (/\.properties$/i.test(path) ? "java" : "elektra");
}
