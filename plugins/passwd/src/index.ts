export { default } from "./passwd.js";
