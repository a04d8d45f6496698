export { choicesText } from "../core/measuring-choices.js";
