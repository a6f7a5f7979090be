import lua from "@elektra/plugin-lua";
import { setupTests } from "../../process/test/script-suite.js";

setupTests(lua, `${import.meta.dirname}/filter.lua`, "lua5.4");
