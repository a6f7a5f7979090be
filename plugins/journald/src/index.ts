export { default } from "./journald.js";
