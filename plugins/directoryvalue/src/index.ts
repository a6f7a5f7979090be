export { default } from "./directoryvalue.js";
