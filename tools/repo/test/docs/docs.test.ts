import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { ROOT } from "../../dist/workspace.js";
import { PAGES } from "./pages.js";
import { runPage } from "./run-page.js";

test.each(PAGES.filter(({ isIntegration }) => !isIntegration).map(({ page }) => page))(
  "the examples of %s run",
  runPage,
);

test("the TypeScript examples compile in strict mode", () => {
  const files = new Map(
    PAGES.flatMap(({ page, examples }) =>
      examples
        .filter(({ kind }) => kind === "ts")
        .map(({ file, code }, at) => [join(ROOT, `${page}.examples`, file ?? `${at}.ts`), code]),
    ),
  );
  const options = {
    strict: true,
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2023,
    types: ["node"],
    skipLibCheck: true,
    noEmit: true,
  };
  const host = ts.createCompilerHost(options);
  host.readFile = (file) => files.get(file) ?? ts.sys.readFile(file);
  host.fileExists = (file) => files.has(file) || ts.sys.fileExists(file);
  host.directoryExists = (folder) => folder.endsWith(".examples") || ts.sys.directoryExists(folder);
  expect(files.size).toBeGreaterThan(0);
  expect(ts.formatDiagnostics(ts.getPreEmitDiagnostics(ts.createProgram([...files.keys()], options, host)), host)).toBe(
    "",
  );
});
