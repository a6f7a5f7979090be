export { default } from "./ansible.js";
