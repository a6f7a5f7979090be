import * as core from "@elektra/core";
import * as format from "@elektra/core/format";
import * as plugin from "@elektra/core/plugin";

// The command has its own copy of @elektra/core, and keys made by another copy would be strangers to it.
// So every plugin is given this copy: bundled ones through a global, installed ones through a resolve hook.
// The toolkits of core import these entry points by name, as plugins do, and so get this copy too.

const ENTRY_POINTS = { "@elektra/core": core, "@elektra/core/format": format, "@elektra/core/plugin": plugin };
const GLOBAL = "elektra.core";

let isRedirected = false;
let importModule: (url: string) => Promise<unknown>;

export function shareCore(importer: typeof importModule): void {
  importModule = importer;
  Object.assign(globalThis, { [Symbol.for(GLOBAL)]: ENTRY_POINTS });
}

function moduleUrl(source: string): string {
  return `data:text/javascript,${encodeURIComponent(source)}`;
}

export function importWithSharedCore(url: string): Promise<unknown> {
  if (!isRedirected) {
    isRedirected = true;
    const urls = Object.entries(ENTRY_POINTS).map(([specifier, exports]) => [
      specifier,
      moduleUrl(
        `export const { ${Object.keys(exports).join(", ")} } = globalThis[Symbol.for("${GLOBAL}")]["${specifier}"];`,
      ),
    ]);
    process.getBuiltinModule("node:module").register(
      moduleUrl(`const urls = new Map(${JSON.stringify(urls)});
        export const resolve = (name, context, next) => urls.has(name) ? { url: urls.get(name), shortCircuit: true } : next(name, context);`),
    );
  }
  return importModule(url);
}
