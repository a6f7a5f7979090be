export { default } from "./dotenv.js";
