import gitresolver from "@elektra/plugin-gitresolver";
import { pluginSuite, scratchDatabase } from "@elektra/testing";
import { expect, onTestFinished, test, vi } from "vitest";

// The rest of the suite needs git.
const [contract] = pluginSuite(gitresolver);
test(contract.name, contract.run);

async function withoutGit(config) {
  const scratch = await scratchDatabase();
  onTestFinished(scratch.close);
  vi.stubEnv("PATH", scratch.paths.home);
  onTestFinished(() => vi.unstubAllEnvs());
  await scratch.mount("user:/g", { path: "./a.ini", resolver: "gitresolver", config });
  return scratch;
}

test("a user who lacks git is told what to install", async () => {
  await expect((await withoutGit()).kdb.get("user:/g")).rejects.toThrow("Install the package git");
});

test("an unknown way of tracking is refused, and pull is a warning", async () => {
  await expect(withoutGit({ tracking: "all" })).rejects.toThrow("takes head or object");
  expect((await withoutGit({ pull: "" })).warnings[0].message).toContain("Run git pull");
});
