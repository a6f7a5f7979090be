import { mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { CompilerState, Extractor, ExtractorConfig, ExtractorLogLevel } from "@microsoft/api-extractor";
import { type EntryPoint, entryPoints, type Package, ROOT, workspacePackages } from "./workspace.js";

// Rewrites the report of every public entry point, or with --check fails if one is out of date. It also fails for a
// public type that no public entry point exports, or that comes from an internal one.

const isCheck = process.argv.includes("--check");
const scratch = mkdtempSync(join(tmpdir(), "api-"));
const publicEntries = (owner: Package): EntryPoint[] => entryPoints(owner).filter(({ name }) => name !== "internal");
const entries = workspacePackages().flatMap((owner) => publicEntries(owner).map((entry) => ({ owner, entry })));

function configOf(owner: Package, entry: EntryPoint): ExtractorConfig {
  const compilerOptions = { module: "nodenext", target: "es2023", strict: true, skipLibCheck: true, types: [] };
  mkdirSync(join(owner.folder, "api"), { recursive: true });
  return ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: join(owner.folder, "package.json"),
    configObject: {
      projectFolder: owner.folder,
      mainEntryPointFilePath: entry.declarations,
      newlineKind: "lf",
      compiler: { overrideTsconfig: { compilerOptions, files: [entry.declarations] } },
      apiReport: {
        enabled: true,
        reportFileName: entry.name,
        reportFolder: join(owner.folder, "api"),
        reportTempFolder: scratch,
      },
      messages: {
        extractorMessageReporting: {
          default: { logLevel: ExtractorLogLevel.Error },
          "ae-missing-release-tag": { logLevel: ExtractorLogLevel.None },
          "ae-undocumented": { logLevel: ExtractorLogLevel.None },
        },
        compilerMessageReporting: { default: { logLevel: ExtractorLogLevel.Error } },
      },
    },
  });
}

const faults: string[] = [];
let compilerState: CompilerState | undefined;
for (const { owner, entry } of entries) {
  const config = configOf(owner, entry);
  const report = join(owner.folder, "api", `${entry.name}.api.md`);
  const exported = publicEntries(owner).flatMap(({ declarations }) =>
    readFileSync(declarations, "utf8")
      .replace(/from ".*"/g, "")
      .split(/\W+/),
  );
  compilerState ??= CompilerState.create(config, {
    additionalEntryPoints: entries.map((each) => each.entry.declarations),
  });
  const { apiReportChanged } = Extractor.invoke(config, {
    compilerState,
    localBuild: !isCheck,
    messageCallback(message) {
      message.handled = true;
      const isInSibling =
        message.messageId === "ae-forgotten-export" && exported.includes(/"([^\W_]+)/.exec(message.text)?.[1] ?? "");
      if (message.logLevel === ExtractorLogLevel.Error && !isInSibling)
        faults.push(message.formatMessageWithLocation(ROOT));
    },
  });
  if (isCheck && apiReportChanged) faults.push(`${relative(ROOT, report)} is out of date. Run npm run api`);
  else if (/@elektra\/\w+\/internal/.test(readFileSync(report, "utf8")))
    faults.push(`${relative(ROOT, report)} has an internal type`);
  if (readFileSync(report, "utf8").includes("(undocumented)"))
    faults.push(`${relative(ROOT, report)} has a name without a doc comment`);
}
rmSync(scratch, { recursive: true });
console.log([...faults, `${entries.length} API reports, ${faults.length} faults`].join("\n"));
process.exitCode = faults.length > 0 ? 1 : 0;
