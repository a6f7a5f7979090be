export { default } from "./uname.js";
