export { default } from "./macaddr.js";
