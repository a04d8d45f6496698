import { validateCotl } from "../../review/validate/validate-tag.js";
import { validateCommand } from "../tag-reading.js";

export default validateCommand("cotl", validateCotl);
