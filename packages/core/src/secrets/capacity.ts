import type { Capacity, PhaseContext } from "@elektra/core/plugin";

export type Holds = (capacity: Capacity) => boolean;

/** What the mountpoint's format and filters can hold together, by their contracts. */
export async function capacityOf({ definition, contractOf }: PhaseContext): Promise<Holds> {
  const places = ["storage", "prestorage"].flatMap((phase) => [...definition.below(`system:/positions/set/${phase}`)]);
  const contracts = await Promise.all(places.filter(({ text }) => text !== "").map(({ text }) => contractOf(text)));
  const held = contracts.flatMap((contract) => contract?.holds ?? []);
  return (capacity) => held.includes(capacity) || held.includes("anything");
}
