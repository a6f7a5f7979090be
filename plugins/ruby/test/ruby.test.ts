import ruby from "@elektra/plugin-ruby";
import { setupTests } from "../../process/test/script-suite.js";

setupTests(ruby, `${import.meta.dirname}/filter.rb`, "package ruby");
