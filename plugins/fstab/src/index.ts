export { default } from "./fstab.js";
