export { default } from "./zeromqrecv.js";
