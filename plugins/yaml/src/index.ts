export { default } from "./yaml.js";
