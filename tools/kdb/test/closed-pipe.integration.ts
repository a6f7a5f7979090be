import { expect, test } from "vitest";
import { EXAMPLES, runExamples } from "./examples.js";
import { shell } from "./shell.js";

// The hub serves its peers whether or not anybody reads its three lines.
test.each(EXAMPLES.filter(([name]) => name !== "hub-zeromq"))("%s is quiet on a closed pipe", (name, lines) =>
  runExamples(name, lines, true),
);

test.each(["yes '' | kdb shell", "kdb export user:/a dump /dev/stdout", "kdb get user:/a", "kdb ls --tree user:/"])(
  "%s ends quietly once head has had enough",
  async (line) => {
    const { ok, write } = await shell();
    write("a.json", JSON.stringify("line\n".repeat(100_000)));
    const script = `kdb mount ./a.json user:/a; { ${line}; echo $? > status; } | head -c 1 > /dev/null; cat status`;
    expect(await ok(script)).toBe("0");
  },
);

test("a plugin that prints to a closed pipe does not end the set", async () => {
  const { ok } = await shell();
  const script = `kdb mount a.ini user:/a ini tracer logchange > /dev/null
    { until [ -e closed ]; do sleep 0.1; done; kdb set user:/a/b 1; echo $? > status; } | { exec <&-; touch closed; }
    cat status "$XDG_CONFIG_HOME/a.ini"`;
  expect(await ok(script)).toBe("0\nb = 1");
});
