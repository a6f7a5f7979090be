/** One program as an ES module and as CommonJS, each also as TypeScript. `imports` maps a package to its names. */
export function sourcesOf({ imports, body }) {
  const each = (line) => Object.entries(imports).map(line).join("\n");
  const imported = each(([from, names]) => `import { ${names} } from "${from}";`);
  const required = each(([from, names]) => `const { ${names} } = require("${from}");`);
  const wrapped = `void (async () => {${body}})();\n`;
  const typed = `${imported}\ndeclare const process: { argv: string[] };\n`;
  return {
    "main.mjs": imported + body,
    "main.mts": typed + body,
    "main.cjs": `${required}\n${wrapped}`,
    "main.cts": typed + wrapped,
  };
}

/** A program that loads every entry point of these packages. */
export function everyEntryPoint(packages) {
  const specifiers = packages.flatMap(({ manifest: { name, exports } }) =>
    Object.keys(exports).flatMap((path) => (path.endsWith(".json") ? [] : [name + path.slice(1)])),
  );
  const imported = specifiers.map((from, index) => `import * as m${index} from "${from}";\n`).join("");
  const required = specifiers.map((from) => `require("${from}");\n`).join("");
  return { "main.mjs": imported, "main.mts": imported, "main.cjs": required, "main.cts": imported };
}
