export { default } from "./gpgme.js";
