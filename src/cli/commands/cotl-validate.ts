import { validateCotl } from "../../review/display/read-tag.js";
import { validateCommand } from "../tag-reading.js";

export default validateCommand("cotl", validateCotl);
