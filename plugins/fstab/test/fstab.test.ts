import fstab from "@elektra/plugin-fstab";
import { formatSuite, memoryFile } from "@elektra/testing";
import { expect, test } from "vitest";

const edited = async (text, edits, config) => (await memoryFile(fstab, text, { config })).edit(edits);
const read = async (text, config) => (await memoryFile(fstab, text, { config })).values();

const sample = `# <file system> <mount point> <type> <options> <dump> <pass>
UUID=1a   /                 ext4  defaults  0  1  # the SSD
#/dev/sr0 /media/cd udf ro 0 0

/dev/sdb1 /media/café\\040au vfat  ro
/swapfile none              swap  sw        0  0
`;
const fields = (name, ...values) =>
  Object.fromEntries([
    [name, ""],
    ...["device", "mpoint", "type", "options", "dumpfreq", "passno"].map((field, at) => [
      `${name}/${field}`,
      values[at],
    ]),
  ]);
const suite = formatSuite(fstab, {
  sample,
  keys: {
    "": "",
    ...fields("\\/", "UUID=1a", "/", "ext4", "defaults", "0", "1"),
    ...fields("\\/media\\/café au", "/dev/sdb1", "/media/café au", "vfat", "ro", "0", "0"),
    ...fields("swap00", "/swapfile", "none", "swap", "sw", "0", "0"),
  },
  change: { key: "\\//device", value: "LABEL=My Disk", result: sample.replace("UUID=1a", "LABEL=My\\040Disk") },
  add: {
    keys: fields("\\/tmp", "tmpfs", "/tmp", "tmpfs", "size=1G", "0", "0"),
    result: `${sample}tmpfs     /tmp              tmpfs size=1G   0  0\n`,
  },
  broken: { content: "a /a x y 0 0\nb /my disk ext4 defaults 0\n", line: 2 },
});
for (const { name, run } of suite) test(name, run);

test("every line has a name of its own", async () => {
  const keys = await read(
    "a /m x\nb /m x\nc /m:2 x\nd /m x\nnone none proc\ne swap swap\nf none swap\nsshfs#h:/ /s fuse\n",
  );
  const devices = Object.entries(keys).flatMap(([path, value]) =>
    path.endsWith("/device") ? [[path.slice(0, -7), value]] : [],
  );
  expect(Object.fromEntries(devices)).toEqual({
    "\\/m": "a",
    "\\/m:2": "b",
    "\\/m:2:2": "c",
    "\\/m:3": "d",
    proc: "none",
    swap00: "e",
    swap01: "f",
    "\\/s": "sshfs#h:/",
  });
});

test.each([
  ["a mount point's name and a device are enough", undefined, { "\\/m/device": "d" }, "d /m auto defaults 0 0\n"],
  ["so are a swap area's", "a\t/\tx\n", { "swap00/device": "d" }, "a\t/\tx\nd\tnone\tswap\tdefaults\t0\t0\n"],
  ["a new entry may have any name", "", { "x/device": "d", "x/mpoint": "/m" }, "d /m auto defaults 0 0\n"],
  ["a changed mount point stays on its line", "a /a x\nb /b x\n", { "\\/a/mpoint": "/z" }, "a /z x\nb /b x\n"],
  [
    "fields that were left out are added as needed",
    "a /a x # c\n",
    { "\\/a/dumpfreq": "1" },
    "a /a x defaults 1 # c\n",
  ],
  ["a removed field takes its default", "a /a x ro 0 2\n", { "\\/a/options": undefined }, "a /a x defaults 0 2\n"],
  ["a removed entry leaves its comments", "# a\n a /a x  # b\n", { "\\/a": undefined }, "# a\n# b\n"],
  ["swap areas close their gap", "a none swap\nb none swap\n", { swap00: undefined }, "b none swap\n"],
  ["signs are escaped", "a /a x\n", { "\\/a/device": "#\t\\#\n" }, "\\043\\011\\134#\\012 /a x\n"],
  ["other fields keep their escapes", "\\\\a /\\141 x\n", { "\\/a/type": "y" }, "\\\\a /\\141 y\n"],
])("%s", async (_name, before, edits, after) => {
  expect((await edited(before, edits)).text).toBe(after);
});

test.each([
  [{ "\\/a/options": "" }, "\\/a/options", /is empty/],
  [{ "\\/a/passno": "x" }, "\\/a/passno", /whole number/],
  [{ "\\/a/device": undefined }, "\\/a/device", /is missing/],
  [{ "x/device": "d" }, "x/mpoint", /is missing/],
  [{ "\\/a/label": "x" }, "\\/a/label", /not a field/],
  [{ "\\/a": "x" }, "\\/a", /cannot have a value/],
])("refuses %j", async (edits, key, reason) => {
  const message = expect.stringMatching(reason);
  await expect(edited("a /a x\n", edits)).rejects.toMatchObject({ code: "C03200", key: `user:/file/${key}`, message });
});

test("an entry's key cannot go without its fields", async () => {
  const file = await memoryFile(fstab, "a none swap\n");
  await expect(file.update((keys) => keys.remove("user:/file/swap00"))).rejects.toThrow("still has fields");
});

test.each([
  ["a /a\n", 1],
  ["a /a x y 0 0 0\n", 14],
])("%j is a syntax error", async (text, column) => {
  await expect(read(text)).rejects.toMatchObject({ code: "C03100", line: 1, column });
});
