import { join } from "node:path";
import ts from "typescript";
import { ROOT } from "../../dist/workspace.js";

/** What tsc says of the main.mts and main.cts of projects, and of the declarations of ours that they reach. */
export function typeErrors(projects, types) {
  const options = {
    strict: true,
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2023,
    types,
    typeRoots: [join(ROOT, "node_modules/@types")],
    noEmit: true,
  };
  const roots = projects.flatMap((folder) => [join(folder, "main.mts"), join(folder, "main.cts")]);
  const host = ts.createCompilerHost(options);
  const program = ts.createProgram(roots, options, host);
  const files = program
    .getSourceFiles()
    .filter(({ fileName }) => roots.includes(fileName) || fileName.includes("/node_modules/@elektra/"));
  const diagnostics = [
    ...program.getOptionsDiagnostics(),
    ...program.getGlobalDiagnostics(),
    ...files.flatMap((file) => [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)]),
  ];
  return ts.formatDiagnostics(diagnostics, host);
}
