import { ElektraError, ErrorCode } from "@elektra/core";
import type { Contract } from "@elektra/core/plugin";
import { rolesOf } from "../plugins/catalog.js";

/** The order of a set: as given, except where a contract must come `before` another. */
export function orderPlugins<T extends { readonly contract: Contract }>(plugins: readonly T[]): T[] {
  const precedes = (a: T, b: T): boolean =>
    a !== b && rolesOf(b.contract).some((role) => a.contract.before?.includes(role));
  const waiting = [...plugins];
  const ordered: T[] = [];
  while (waiting.length > 0) {
    const next = waiting.findIndex((plugin) => !waiting.some((other) => precedes(other, plugin)));
    if (next === -1) {
      const reason = `These plugins cannot be mounted together, because their contracts demand opposite orders: ${waiting.map(({ contract }) => contract.name).join(", ")}`;
      throw new ElektraError(ErrorCode.Installation, reason, { module: "kdb" });
    }
    ordered.push(...waiting.splice(next, 1));
  }
  return ordered;
}
