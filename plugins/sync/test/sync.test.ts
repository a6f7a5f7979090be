import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Key } from "@elektra/core";
import { definePlugin } from "@elektra/core/plugin";
import sync from "@elektra/plugin-sync";
import { pluginSuite, scratchDatabase } from "@elektra/testing";
import { expect, onTestFinished, test } from "vitest";

for (const { name, run } of pluginSuite(sync)) test(name, run);

test("the new content is on disk before the commit", async () => {
  let seen;
  const witness = definePlugin({
    name: "witness",
    description: "Looks at the folder",
    placements: ["precommit"],
    commit(_keys, { paths }) {
      seen = readdirSync(paths.dir)
        .filter((file) => !file.endsWith("-lock"))
        .map((file) => [file, readFileSync(join(paths.dir, file), "utf8")]);
    },
  });
  const scratch = await scratchDatabase({ plugins: [witness] });
  onTestFinished(() => scratch.close());
  await scratch.mount("user:/a", { path: "./a.ecf", plugins: ["sync", "witness"] });
  await scratch.kdb.update("user:/a", (keys) => keys.append(new Key("user:/a/x", "new")));
  expect(seen).toEqual([[expect.stringMatching(/^\.a\.ecf\.kdb-new/), expect.stringContaining("new")]]);
});
