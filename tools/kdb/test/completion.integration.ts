import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { Key, KeyName } from "@elektra/core";
import { expect, onTestFinished, test } from "vitest";
import { exampleShell } from "./example-database.js";

// Types into the real shells, inside tmux. `kdb` there is a script that notes its arguments when it is not completing.

const SHELLS = {
  bash: ["bash --norc", "source <(kdb completion bash)"],
  zsh: ["zsh -f", "autoload compinit; compinit -uD; source <(kdb completion zsh)"],
  "zsh with fpath": ["zsh -f", "kdb completion zsh > _kdb; fpath=($PWD $fpath); autoload compinit; compinit -uD"],
  fish: ["fish --no-config", "set fish_autosuggestion_enabled 0; kdb completion fish | source"],
};

const AWKWARD = "a b'\"$(touch ran);!*&ü:=/";
const AWKWARD_NAME = KeyName.parse("user:/odd").child(AWKWARD).toString();

/** What is typed, and the arguments that the command then gets. */
const LINES = [
  ["expl\t/a", ["explain", "/a"]],
  ["get --no-n\t/a", ["get", "--no-newline", "/a"]],
  ["get us\ts\tsh\tp\t-n", ["get", "user:/sw/shop/port", "-n"]],
  ["get -n /sw/shop/h\t", ["get", "-n", "/sw/shop/host"]],
  ["get user:/odd/a\t", ["get", AWKWARD_NAME]],
  ["get 'user:/sw/shop/h\t", ["get", "user:/sw/shop/host"]],
  ["get user:/odd/a\\ b\t", ["get", AWKWARD_NAME]],
  ["get --file sh\t/ho\t", ["get", "--file", "shop.json", "/host"]],
  ["get --file=sh\t--color=al\t", ["get", "--file=shop.json", "--color=always"]],
  ["merge -s th\t./ou\t", ["merge", "-s", "theirs", "./ours.json"]],
  ["export /a tom\t", ["export", "/a", "toml"]],
  ["umount /s\t", ["umount", "/sw/mail"]],
  ["meta-get spec:/sw/shop/port ch\t", ["meta-get", "spec:/sw/shop/port", "check/range"]],
];

test.each(Object.keys(SHELLS))("%s completes commands, options, keys and files", { timeout: 180_000 }, async (name) => {
  const [program, setup] = SHELLS[name];
  const sh = await exampleShell("get");
  await sh.kdb.update("user:/odd", (keys) => keys.append(new Key(AWKWARD_NAME)));
  fs.renameSync(join(sh.bin, "kdb"), join(sh.bin, "real-kdb"));
  const recorder = `#!/bin/sh\n[ "$1" = completion ] && exec real-kdb "$@"\nprintf '%s\\n' "$@" > part; mv part arguments\n`;
  fs.writeFileSync(join(sh.bin, "kdb"), recorder, { mode: 0o755 });

  const options = { cwd: sh.paths.dir, env: { ...sh.variables, LC_ALL: "C.UTF-8" }, encoding: "utf8" };
  const tmux = (...args) =>
    execFileSync("tmux", ["-S", join(sh.paths.home, "tmux"), "-f", "/dev/null", ...args], options);
  tmux("new-session", "-d", "-x", "200", "-y", "50", program);
  const pid = tmux("display-message", "-p", "#{pane_pid}").trim();
  // A shell that is hung up on writes its history into the home folder, while that is being removed.
  onTestFinished(() => void process.kill(-pid, "SIGKILL"));

  const noted = join(sh.paths.dir, "arguments");
  const enter = async (line) => {
    fs.rmSync(noted, { force: true });
    tmux("send-keys", "-l", `${line}\r`);
    await expect.poll(() => fs.existsSync(noted) || tmux("capture-pane", "-p"), { timeout: 30_000 }).toBe(true);
    return fs.readFileSync(noted, "utf8").split("\n").slice(0, -1);
  };
  await enter(`${setup}; kdb ready`);
  for (const [typed, expected] of LINES) expect.soft(await enter(`kdb ${typed}`), typed).toEqual(expected);
  expect(fs.existsSync(join(sh.paths.dir, "ran"))).toBe(false);
});
