import { definePlugin, type Plugin } from "@elektra/core/plugin";
import { HOST } from "./host.js";

/** Runs a Python script as a check, a filter or a format. */
const python: Plugin = definePlugin({
  name: "python",
  description: "Runs a Python script as a plugin",
  aliases: ["python", "python2"],
  provides: ["filter"],
  placements: ["pregetstorage", "postgetstorage", "presetstorage", "postsetstorage", "postcommit", "postrollback"],
  base: {
    name: "process",
    config: {
      host: "python",
      "host/interpreter": "python3",
      "host/install": "Python 3 (the package python3), or name it with interpreter=PATH",
      // Unbuffered prints, no __pycache__ beside the script, and UTF-8 whatever the locale.
      "host/args/#0": "-uBXutf8",
      "host/args/#1": "-c",
      "host/args/#2": HOST,
    },
  },
});

export default python;
