import { Key } from "@elektra/core";
import { definePlugin } from "@elektra/core/plugin";
import curlget from "@elektra/plugin-curlget";
import json from "@elektra/plugin-json";
import { scratchDatabase } from "@elektra/testing";
import { onTestFinished } from "vitest";

/** `/app.json` of a server, mounted at `user:/app`. */
export async function mounted(server, config = {}, path = `${server.origin}/app.json`) {
  const saboteur = { beforeFailing: () => undefined };
  const failing = definePlugin({
    name: "failing",
    description: "Fails in its commit",
    placements: ["getresolver", "setresolver", "commit"],
    // Mountpoints commit in the order of their locations.
    get: (_keys, { source }) => void (source.location = "zzz"),
    set: () => undefined,
    commit() {
      saboteur.beforeFailing();
      throw new Error("part of a test");
    },
  });
  const scratch = await scratchDatabase({ plugins: [curlget, json, failing] });
  onTestFinished(() => scratch.close());
  await scratch.mount("user:/app", { path, resolver: "curlget", config });
  const { kdb } = scratch;
  return {
    ...scratch,
    get: async () => (await kdb.get("user:/app")).lookup("user:/app/a")?.text,
    /** One get and one set, with no second try. */
    async set(value, meanwhile) {
      const keys = await kdb.get("user:/app");
      meanwhile?.();
      await kdb.set(keys.append(new Key("user:/app/a", value)), "user:/app");
    },
    /** A set that fails after the upload. */
    async setAndFail(value, beforeFailing = () => undefined) {
      saboteur.beforeFailing = beforeFailing;
      await scratch.mount("user:/failing", { path: "other.json", resolver: "failing" });
      await kdb.update("user:/", (keys) =>
        keys.append([new Key("user:/app/a", value), new Key("user:/failing/a", "")]),
      );
    },
  };
}

export const document = (value) => `{ "a": "${value}" }`;
