export { default } from "./http-backend.js";
