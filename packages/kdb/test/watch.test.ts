import fs from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { open, put } from "./scratch.js";

async function watching(prepare = () => {}) {
  const scratch = await open();
  const file = await scratch.mount("user:/a", { path: "./conf/a.json" });
  const folder = join(scratch.paths.dir, "conf");
  prepare(folder, file);
  const seen = [];
  const stop = await scratch.kdb.watch("/a", ({ changes }) => {
    seen.push(...changes.map(({ name, before, after }) => `${name.baseName}: ${before?.value} > ${after?.value}`));
  });
  const expectNext = (...changes) =>
    vi.waitFor(() => expect(seen).toEqual(changes), 10_000).then(() => (seen.length = 0));
  const save = (text) => {
    fs.writeFileSync(`${file}.new`, text);
    fs.renameSync(`${file}.new`, file);
  };
  return { ...scratch, file, folder, seen, stop, expectNext, save };
}

test("sees a folder and file appear, renames over the file, and its removal", async () => {
  const { folder, expectNext, save } = await watching();
  fs.mkdirSync(folder);
  save('{"x": 0}');
  await expectNext("x: undefined > 0");
  for (const value of [1, 2, 3]) {
    save(`{"x": ${value}}`);
    await expectNext(`x: ${value - 1} > ${value}`);
  }
  fs.rmSync(folder, { recursive: true });
  await expectNext("x: 3 > undefined");
});

test("sees a linked folder being swapped", async () => {
  const publish = (folder, version) => {
    fs.mkdirSync(join(folder, version), { recursive: true });
    fs.writeFileSync(join(folder, version, "a.json"), `{"x": "${version}"}`);
    fs.symlinkSync(version, join(folder, "next"));
    fs.renameSync(join(folder, "next"), join(folder, "data"));
  };
  const { folder, expectNext } = await watching((base, file) => {
    publish(base, "v1");
    fs.symlinkSync("data/a.json", file);
  });
  publish(folder, "v2");
  await expectNext("x: v1 > v2");
});

test("a broken edit is a warning, and the next good one is compared with the last good one", async () => {
  const { warnings, expectNext, save } = await watching(
    (folder, file) => (fs.mkdirSync(folder), fs.writeFileSync(file, '{"x": 1}')),
  );
  save("{oops");
  await vi.waitFor(() => expect(warnings).toMatchObject([{ code: "C03100" }]), 10_000);
  save('{"x": 2}');
  await expectNext("x: 1 > 2");
});

test("follows a new mount, and is silent once stopped", async () => {
  const { kdb, mount, seen, stop, expectNext } = await watching();
  fs.writeFileSync(await mount("system:/a", { path: "b.json" }), '{"y": 1}');
  await expectNext("y: undefined > 1");
  await stop();
  const witness = vi.fn();
  await kdb.watch("/a", witness);
  await kdb.update("/a", put({ "system:/a/y": "2" }));
  await vi.waitFor(() => expect(witness).toHaveBeenCalled(), 10_000);
  expect(seen).toEqual([]);
});
