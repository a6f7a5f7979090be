import { defineFormat, type Plugin } from "@elektra/core/plugin";
import { read } from "./read.js";
import { write } from "./write.js";

/** .env files, as Node's dotenv and shells read them. Nothing is expanded or run. */
const dotenv: Plugin = defineFormat({
  name: "dotenv",
  description: ".env files of environment variables",
  metadata: [],
  wholeLines: true,
  read,
  write,
});

export default dotenv;
