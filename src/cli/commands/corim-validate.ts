import { validateCorim } from "../../review/validate/validate-corim.js";
import { validateCommand } from "../tag-reading.js";

export default validateCommand("corim", validateCorim);
