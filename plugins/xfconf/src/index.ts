export { default } from "./xfconf.js";
