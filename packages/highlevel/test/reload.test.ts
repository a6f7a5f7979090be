import fs from "node:fs";
import { expect, test, vi } from "vitest";
import { z } from "zod";
import { application } from "./application.js";

const schema = z.object({ port: z.number().default(0), name: z.string().default("") });

async function watched(prepare) {
  const app = await application();
  prepare?.(app);
  const config = await app.start({ schema, file: "./conf/shop.json" });
  const calls = [];
  const stop = await config.watch((next, change) => void calls.push([next.port, change.previous.port, change.paths]));
  const reaches = (port) => vi.waitFor(() => expect(config.value.port).toBe(port), 20_000);
  return { ...app, config, calls, stop, reaches };
}

test("sees a file that is created, renamed over and deleted, and keeps the last good snapshot", async () => {
  const { at, write, config, calls, reaches, warnings, put } = await watched();
  const replace = (text) => {
    write("conf/new", text);
    fs.renameSync(at("conf/new"), at("conf/shop.json"));
  };
  fs.mkdirSync(at("conf"));
  replace('{ "port": 1 }');
  await reaches(1);
  const first = config.value;
  for (const [count, text] of ['{ "port": "many" }', '{ "port": '].entries()) {
    replace(text);
    await vi.waitFor(() => expect(warnings).toHaveLength(count + 1), 20_000);
  }
  expect(warnings).toMatchObject([{ name: "ConfigError" }, { code: "C03100", file: at("conf/shop.json") }]);
  expect(config.value).toBe(first);
  replace('{ "port": 2 }');
  await reaches(2);
  fs.rmSync(at("conf"), { recursive: true });
  await reaches(0);
  await put("system:port", "3");
  await reaches(3);
  expect(calls).toEqual(
    [
      [1, 0],
      [2, 1],
      [0, 2],
      [3, 0],
    ].map((ports) => [...ports, ["port"]]),
  );
});

test("sees Kubernetes swap the link to a folder", async () => {
  const publish = ({ at, write }, port) => {
    fs.mkdirSync(at(`conf/..${port}`), { recursive: true });
    write(`conf/..${port}/shop.json`, JSON.stringify({ port }));
    fs.symlinkSync(`..${port}`, at("conf/..data_tmp"));
    fs.renameSync(at("conf/..data_tmp"), at("conf/..data"));
    fs.rmSync(at(`conf/..${port - 1}`), { recursive: true, force: true });
  };
  const app = await watched((files) => {
    publish(files, 1);
    fs.symlinkSync("..data/shop.json", files.at("conf/shop.json"));
  });
  for (const port of [2, 3]) {
    publish(app, port);
    await app.reaches(port);
  }
  expect(app.calls.map(([port]) => port)).toEqual([2, 3]);
});

test("a set is reported once, a listener may set, and one that fails is a warning", async () => {
  const { config, calls, stop, warnings } = await watched();
  await config.watch(async (next) => {
    if (next.name !== "") throw new Error("On purpose");
    await config.set("name", "seen");
  });
  await config.set("port", 1);
  await vi.waitFor(() => expect(warnings).toHaveLength(1), 20_000);
  await stop();
  await config.set("port", 2);
  expect(calls.map(([, , paths]) => paths)).toEqual([["port"], ["name"]]);
  expect(warnings[0].message).toContain("On purpose");
});
