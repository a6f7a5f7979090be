export { default } from "./filecheck.js";
