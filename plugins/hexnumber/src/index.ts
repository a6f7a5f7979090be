export { default } from "./hexnumber.js";
