import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { promisify } from "node:util";
import { expect, onTestFinished } from "vitest";

export const WAIT = { timeout: 30_000 };
export const run = promisify(execFile);

const PATH = "/org/libelektra/configuration";

/** Starts a program that ends with the test, and waits for its first line. */
async function start(program, args, onLine = () => undefined) {
  const child = spawn(program, args, { stdio: ["ignore", "pipe", "ignore"] });
  await once(child, "spawn");
  const exited = once(child, "exit");
  const stop = async () => void (child.kill(), await exited);
  onTestFinished(stop);
  await once(createInterface({ input: child.stdout }).on("line", onLine), "line");
  return stop;
}

/** A dbus-daemon of the test's own. */
export async function privateBus() {
  const folder = mkdtempSync(join(tmpdir(), "elektra-bus-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const address = `unix:path=${folder}/a%20bus`;
  const policy = '<allow send_destination="*" eavesdrop="true"/><allow eavesdrop="true"/>';
  const config = join(folder, "bus.conf");
  writeFileSync(
    config,
    `<busconfig><listen>${address}</listen><policy context="default">${policy}</policy></busconfig>`,
  );
  const bus = {
    address,
    async start() {
      bus.stop = await start("dbus-daemon", ["--nofork", "--nosyslog", "--print-address", `--config-file=${config}`]);
    },
    send: (member, ...args) =>
      run("dbus-send", [`--bus=${address}`, "--type=signal", PATH, `org.libelektra.${member}`, ...args]),

    /** Starts dbus-monitor. The result checks that it has seen exactly these signals, as `MEMBER NAME`. */
    async monitor() {
      let output = "";
      const rule = `type='signal',interface='org.libelektra',path='${PATH}'`;
      await start("dbus-monitor", ["--address", address, rule], (line) => void (output += `${line}\n`));
      await expect.poll(() => output, WAIT).toContain("NameLost");
      return async (expected) => {
        await bus.send("End");
        await expect.poll(() => output, WAIT).toContain("member=End");
        const signals = output.matchAll(/interface=org\.libelektra; member=(\w+)\n {3}string "([^"]*)"/g);
        expect(Array.from(signals, ([, member, name]) => `${member} ${name}`)).toEqual(expected);
      };
    },
  };
  await bus.start();
  return bus;
}
