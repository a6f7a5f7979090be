export { default } from "./syslog.js";
