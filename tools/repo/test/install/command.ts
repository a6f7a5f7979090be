import { readFileSync } from "node:fs";
import { join } from "node:path";

const FILES = {
  "a.json": '{ "port": 80 }\n',
  "a.toml": "port = 80 # ours\n",
  "a.yaml": "port: 80 # ours\n",
};

/** What every installed command does. YAML stands for the plugins whose libraries are in the bundle. */
export async function expectCommand(expect, user, kdb) {
  for (const [name, text] of Object.entries(FILES)) {
    user.write(name, text);
    expect(await user.run([kdb, "set", "-q", "--file", name, "/port", "81"])).toEqual({
      exit: 0,
      stdout: "",
      stderr: "",
    });
    expect(readFileSync(join(user.home, name), "utf8")).toBe(text.replace("80", "81"));
  }
  expect(await user.run([kdb, "mount", "--user", "./a.toml", "user:/shop"])).toMatchObject({ exit: 0 });
  expect(await user.run([kdb, "get", "/shop/port"])).toEqual({ exit: 0, stdout: "81\n", stderr: "" });
}

/** Without the addon kdb would write all the same, under a lock that libelektra does not see. */
export async function expectNativeLock(expect, user, kdb) {
  const report = "process.on('exit', () => console.log(process.report.getReport().sharedObjects.join('\\n')))";
  user.write("report.cjs", report);
  const { stdout } = await user.run([kdb, "set", "user:/locked", "1"], { NODE_OPTIONS: "--require ./report.cjs" });
  expect(stdout).toContain("fs-native-extensions.node");
}

export async function expectAdvice(expect, user, kdb) {
  for (const name of ["zeromqsend", "backend_odbc"]) {
    const { exit, stderr } = await user.run([kdb, "plugin-info", name]);
    expect(stderr).toContain(`install the package @elektra/plugin-${name}`);
    expect(exit).not.toBe(0);
  }
}
