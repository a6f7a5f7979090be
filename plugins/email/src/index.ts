export { default } from "./email.js";
