import { dirname } from "node:path";
import ts from "typescript";

const OPTIONS = {
  strict: true,
  module: ts.ModuleKind.NodeNext,
  target: ts.ScriptTarget.ES2023,
  types: ["node"],
  skipLibCheck: true,
  noEmit: true,
};

/** What the compiler says of source texts, by the paths at which they are taken to be. */
export function typeErrors(files) {
  const folders = new Set(Array.from(files.keys(), dirname));
  const host = ts.createCompilerHost(OPTIONS);
  host.readFile = (file) => files.get(file) ?? ts.sys.readFile(file);
  host.fileExists = (file) => files.has(file) || ts.sys.fileExists(file);
  host.directoryExists = (folder) => folders.has(folder) || ts.sys.directoryExists(folder);
  return ts.formatDiagnostics(ts.getPreEmitDiagnostics(ts.createProgram([...files.keys()], OPTIONS, host)), host);
}
