export { default } from "./augeas.js";
