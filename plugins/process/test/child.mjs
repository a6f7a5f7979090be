// A plugin for the tests. The value of a key called "do" tells it how to behave in a set.
/* global Buffer, process */
import { spawn } from "node:child_process";
import fs from "node:fs";

const [mode] = process.argv.slice(2);
const write = (text) => fs.writeFileSync(1, text, "latin1");

function read(size) {
  const bytes = Buffer.alloc(size);
  for (let at = 0; at < size;) at += fs.readSync(0, bytes, at, size - at) || process.exit();
  return bytes.toString("latin1");
}

function readLine() {
  let line = "";
  for (let next; (next = read(1)) !== "\n";) line += next;
  return line;
}

function readKeys() {
  const keys = [];
  readLine();
  for (let line; (line = readLine()) !== "$end";) {
    const [, kind, ...sizes] = /^\$(?:key (\w+)|meta) (\d+) (\d+)$/.exec(line);
    const [name, value] = sizes.map((size) => read(Number(size) + 1).slice(0, -1));
    if (kind) keys.push({ kind, name, value, meta: {} });
    else keys.at(-1).meta[name] = value;
  }
  return keys;
}

const entry = (command, name, value) => `$${command} ${name.length} ${value.length}\n${name}\n${value}\n`;
const dumpKey = ({ kind = "string", name, value = "", meta = {}, tail = "" }) =>
  [entry(`key ${kind}`, name, value), ...Object.entries(meta).map((pair) => entry("meta", ...pair)), tail].join("");
const dump = (keys) => `kdbOpen 2\n${keys.map(dumpKey).join("")}$end\n`;
const hang = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);

const BEHAVIOURS = {
  exit: () => process.exit(3),
  signal: () => process.kill(process.pid, "SIGKILL"),
  hang() {
    spawn("sleep", ["600"], { stdio: ["ignore", "ignore", "inherit"] });
    fs.writeSync(2, "hanging\n");
    hang();
  },
  say: (parent, keys) => ({ raw: keys.find(({ name }) => name.endsWith("/text")).value }),
  fail: () => ({ result: "error" }),
  refuse(parent, keys) {
    const { name, value } = keys.at(-1);
    Object.assign(parent.meta, { "error/number": "C03100", "error/reason": `${value} is bad`, "error/key": name });
    return { result: "error" };
  },
  warn: (parent) => void Object.assign(parent.meta, { "warnings/#0/number": "C01100", "warnings/#0/reason": "Hm" }),
  stray: (parent, keys) => void keys.push({ name: "user:/elsewhere" }),
  copy: ({ name }, keys) => void keys.push({ name: `${name}/z`, tail: entry("copymeta", `${name}/do`, "meta:/m") }),
  drop: (parent, keys) => void keys.pop(),
  mark: (parent, keys) => void Object.assign(keys.at(-1), { value: "new" }),
};

/** As a format, it keeps the values of the keys directly below the parent as JSON. */
function store(operation, parent, keys) {
  if (operation === "set") {
    const pairs = keys.map(({ name, value }) => [name.split("/").at(-1), value]);
    fs.writeFileSync(parent.value, JSON.stringify(Object.fromEntries(pairs)));
  } else if (parent.value !== "") {
    const pairs = Object.entries(JSON.parse(fs.readFileSync(parent.value, "utf8")));
    keys.push(...pairs.map(([name, value]) => ({ name: `${parent.name}/${name}`, value })));
  }
}

readLine();
const exported = mode === "getonly" ? ["get"] : ["has/open", "has/get", "has/set", "has/close"];
const contract = exported.map((name) => ({ name: `system:/elektra/modules/process/exports/${name}`, value: "1" }));
write(`ELEKTRA_PROCESS ACK v1\ntest\n${dump(contract)}`);

let config;
for (let operation; (operation = readLine()) !== "ELEKTRA_PROCESS TERMINATE";) {
  const [parent] = readKeys();
  const keys = operation === "close" ? [] : readKeys();
  if (process.env.LOG) fs.appendFileSync(process.env.LOG, `${operation} `);
  if (operation === "open") config = keys.map(({ name, value }) => `${name}=${value}`);
  if (operation === "open" || operation === "close") {
    write(`success\n${dump([parent])}`);
    continue;
  }
  if (mode === "format") store(operation, parent, keys);
  if (mode === "describe" && operation === "get") {
    const { argv, env } = process;
    const value = JSON.stringify({ args: argv.slice(3), env, config, cwd: process.cwd(), file: parent.value });
    keys.push({ name: `${parent.name}/child`, value });
  }
  const behaviour = operation === "set" && BEHAVIOURS[keys.find(({ name }) => name.endsWith("/do"))?.value];
  const { result = "success", raw } = (behaviour && behaviour(parent, keys)) || {};
  write(raw ?? `${result}\n${dump([parent])}${dump(keys)}`);
}
