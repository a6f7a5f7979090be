import { definePlugin, type Plugin } from "@elektra/core/plugin";
import { HOST } from "./host.js";

/** Runs a Ruby script as a check, a filter or a format. */
const ruby: Plugin = definePlugin({
  name: "ruby",
  description: "Runs a Ruby script as a plugin",
  provides: ["filter"],
  placements: ["pregetstorage", "postgetstorage", "presetstorage", "postsetstorage", "postcommit", "postrollback"],
  base: {
    name: "process",
    config: {
      host: "ruby",
      "host/interpreter": "ruby",
      "host/install": "Ruby (the package ruby), or name it with interpreter=PATH",
      "host/placements": "getstorage setstorage",
      "host/args/#0": "-EUTF-8",
      "host/args/#1": "-e",
      "host/args/#2": HOST,
    },
  },
});

export default ruby;
