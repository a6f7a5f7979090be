import noresolver from "@elektra/plugin-noresolver";
import { resolverSuite, scratchDatabase } from "@elektra/testing";
import { expect, onTestFinished, test } from "vitest";

for (const { name, run } of resolverSuite(noresolver)) test(name, run);

test("passes the path on unchanged, in any namespace", async () => {
  const scratch = await scratchDatabase({ plugins: [noresolver] });
  onTestFinished(() => scratch.close());
  expect(await scratch.mount("user:/a", { path: "none", resolver: "noresolver" })).toBe("none");
});
