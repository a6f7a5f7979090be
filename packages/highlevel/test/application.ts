import fs from "node:fs";
import { join } from "node:path";
import { Key } from "@elektra/core";
import { openConfig } from "@elektra/highlevel";
import { scratchDatabase } from "@elektra/testing";
import { onTestFinished, vi } from "vitest";

export const APP = "/sw/acme/shop";

/** A scratch database, in which an application is opened with the given variables. */
export async function application() {
  const scratch = await scratchDatabase();
  onTestFinished(() => scratch.close());
  const { paths, warnings, kdb } = scratch;
  const at = (file) => join(paths.dir, file);
  return {
    ...scratch,
    at,
    read: (file) => fs.readFileSync(at(file), "utf8"),
    write: (file, text) => fs.writeFileSync(at(file), text),
    put: (name, value, meta) => {
      const key = name.replace(":", `:${APP}/`);
      return kdb.update(key, (keys) => keys.append(new Key(key, value, meta)));
    },
    async start(options, variables = {}) {
      for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
      try {
        const config = await openConfig(APP, { paths, onWarning: (warning) => warnings.push(warning), ...options });
        onTestFinished(() => config.close());
        return config;
      } finally {
        vi.unstubAllEnvs();
      }
    },
  };
}
