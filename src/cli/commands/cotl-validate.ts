import { validateCotl } from "../../audit/read-tag.js";
import { validateCommand } from "../tag-reading.js";

export default validateCommand("cotl", validateCotl);
