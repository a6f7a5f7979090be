export { default } from "./curlget.js";
