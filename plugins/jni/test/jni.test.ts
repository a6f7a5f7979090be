import jni from "@elektra/plugin-jni";
import { setupTests } from "../../process/test/script-suite.js";

setupTests(jni, `${import.meta.dirname}/Filter.java`, "default-jdk-headless");
