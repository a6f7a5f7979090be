import { Key } from "@elektra/core";
import { shell } from "./shell.js";

/** What some commands need besides. */
const PREPARATIONS = {
  record: "kdb record-start; kdb set user:/sw/shop/port 8082",
  restore: `backups=~/.local/state/elektra/backups; kdb backup; mv $backups/* $backups/1790000000; kdb rm user:/sw/shop/port`,
};

/** A shell in the database and the folder that the examples of a command speak of. */
export async function exampleShell(command) {
  const sh = await shell({ EDITOR: "sed -i s/8080/8081/" });
  sh.write("shop.json", '{\n  "host": "localhost",\n  "port": 80\n}\n');
  sh.write("base.json", '{ "a": 1, "b": 1 }\n');
  sh.write("ours.json", '{ "a": 2, "b": 1 }\n');
  sh.write("theirs.json", '{ "a": 1, "b": 2 }\n');
  await sh.mount("/sw/mail", { path: "mail.ini" });
  await sh.kdb.update("/sw/shop", (keys) =>
    keys.append([
      new Key("spec:/sw/shop/port", "", { "check/range": "1-65535", default: "80" }),
      new Key("system:/sw/shop/port", "80"),
      new Key("user:/sw/shop/host", "localhost"),
      new Key("user:/sw/shop/port", "8080"),
    ]),
  );
  const preparation = PREPARATIONS[command.split("-")[0]];
  if (preparation) await sh.ok(preparation);
  return sh;
}
