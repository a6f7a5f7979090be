export { default } from "./zeromqsend.js";
