import { join } from "node:path";
import { beforeAll, describe, test, vi } from "vitest";
import { APPLICATION, bundleApplication, expectApplication } from "./install/application.js";
import { newUser, scratchFolder, writeFiles } from "./install/programs.js";
import { sourcesOf } from "./install/sources.js";
import { installProject, packAll } from "./install/tarballs.js";

vi.setConfig({ testTimeout: 600_000, hookTimeout: 600_000 });

const scratch = scratchFolder();

beforeAll(() => packAll(scratch));

describe("the application example", () => {
  beforeAll(async () => {
    const project = await installProject(scratch, "highlevel", ["highlevel"], ["zod@4.6.7"]);
    await bundleApplication(writeFiles(project, sourcesOf(APPLICATION)), join(scratch, "bundled"));
  });

  test.concurrent.for(["highlevel/main.mjs", "highlevel/main.cjs", "bundled/main.mjs", "bundled/main.cjs"])(
    "runs as %s",
    (script, { expect }) => expectApplication(expect, newUser(scratch), join(scratch, script)),
  );
});
