export { default } from "./dpkg.js";
