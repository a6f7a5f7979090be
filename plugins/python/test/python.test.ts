import python from "@elektra/plugin-python";
import { setupTests } from "../../process/test/script-suite.js";

setupTests(python, `${import.meta.dirname}/filter.py`, "python3");
