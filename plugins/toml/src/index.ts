export { default } from "./toml.js";
