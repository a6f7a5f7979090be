export { default } from "./profile.js";
