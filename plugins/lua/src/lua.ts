import { definePlugin, type Plugin } from "@elektra/core/plugin";
import { HOST } from "./host.js";

/** Runs a Lua script as a check, a filter or a format. */
const lua: Plugin = definePlugin({
  name: "lua",
  description: "Runs a Lua script as a plugin",
  provides: ["filter"],
  placements: ["pregetstorage", "postgetstorage", "presetstorage", "postsetstorage", "postcommit", "postrollback"],
  base: {
    name: "process",
    config: {
      host: "lua",
      "host/interpreter": "lua",
      "host/install": "Lua 5.3 or later (the package lua5.4), or name it with interpreter=PATH",
      "host/args/#0": "-e",
      "host/args/#1": HOST,
    },
  },
});

export default lua;
