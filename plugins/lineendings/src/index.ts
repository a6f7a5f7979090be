export { default } from "./lineendings.js";
