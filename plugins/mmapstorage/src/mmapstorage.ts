import { defineFormat, type Plugin } from "@elektra/core/plugin";
import { read } from "./read.js";
import { write } from "./write.js";

/** A binary format with an index, which holds every key and is quick to open whatever its size. */
const mmapstorage: Plugin = defineFormat({
  name: "mmapstorage",
  description: "An indexed binary format whose keys are decoded when they are used",
  binary: true,
  read,
  write,
});

export default mmapstorage;
