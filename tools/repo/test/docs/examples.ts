// Finds the examples of a Markdown page. CONTRIBUTING.md describes the notation.

export function examplesOf(markdown) {
  return [...markdown.matchAll(/^```(\S*)(?: file=(\S+))?\n(.*?)^```$/gms)].flatMap(([, language, file, code]) => {
    if (language === "sh") return commandsOf(code);
    if (language === "ts") {
      const stdout = [...code.matchAll(/\/\/>(?: (.*))?$/gm)].map(([, line = ""]) => line);
      return [{ kind: "ts", file, code, stdout, stderr: [], exit: 0 }];
    }
    return file ? [{ kind: "file", file, code }] : [];
  });
}

function commandsOf(block) {
  const commands = [];
  for (const line of block.split("\n")) {
    const last = commands.at(-1);
    const [, mark, text = ""] = /^#(>|!| exit)(?: (.*))?$/.exec(line) ?? [];
    if (mark === ">") last.stdout.push(text);
    else if (mark === "!") last.stderr.push(text);
    else if (mark) last.exit = Number(text);
    else if (last?.code.endsWith("\\")) last.code += `\n${line}`;
    else if (line !== "" && !line.startsWith("#"))
      commands.push({ kind: "sh", code: line, stdout: [], stderr: [], exit: 0 });
  }
  return commands;
}
