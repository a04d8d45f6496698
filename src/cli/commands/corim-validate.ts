import { validateCorim } from "../../audit/validate-corim.js";
import { validateCommand } from "../tag-reading.js";

export default validateCommand("corim", validateCorim);
