export { default } from "./backend-odbc.js";
