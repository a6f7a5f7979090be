export { default } from "./hosts.js";
