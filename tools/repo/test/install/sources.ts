/** One program as an ES module and as CommonJS, each also as TypeScript. `imports` maps a package to its names. */
export function sourcesOf({ imports, body }) {
  const each = (line) => Object.entries(imports).map(line).join("\n");
  const imported = each(([from, names]) => `import { ${names} } from "${from}";`);
  const required = each(([from, names]) => `const { ${names} } = require("${from}");`);
  const wrapped = `void (async () => {${body}})();\n`;
  return {
    "main.mjs": imported + body,
    "main.mts": imported + body,
    "main.cjs": `${required}\n${wrapped}`,
    "main.cts": `${imported}\n${wrapped}`,
  };
}
