import { join, sep } from "node:path";
import type { ESLint, Rule } from "eslint";
import { importFault } from "./import-levels.js";
import { entryPoints, workspacePackages } from "./workspace.js";

const packages = workspacePackages();

const importLevels: Rule.RuleModule = {
  meta: { type: "problem", docs: { description: "Keeps the layers, and the public, internal and private levels" } },
  create(context) {
    const { filename } = context;
    const owner = packages.find(({ folder }) => filename.startsWith(join(folder, "src") + sep));
    if (!owner) return {};
    const check = (node: Rule.Node): void => {
      const specifier = (node as { source?: { value?: unknown } | null }).source?.value;
      const message = typeof specifier === "string" ? importFault(specifier, filename, owner, packages) : undefined;
      if (message !== undefined) context.report({ node, message });
    };
    const isEntry = entryPoints(owner).some(({ name }) => filename === join(owner.folder, "src", `${name}.ts`));
    return {
      "ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration, TSImportType": check,
      Program({ body }): void {
        for (const node of isEntry ? body : []) {
          if (node.type !== "ExportNamedDeclaration" || !node.source)
            context.report({ node, message: "An entry file holds named re-exports only" });
        }
      },
    };
  },
};

export const plugin: ESLint.Plugin = { rules: { "import-levels": importLevels } };
