export { default } from "./inspect.js";
