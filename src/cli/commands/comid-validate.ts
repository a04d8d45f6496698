import { validateComid } from "../../review/validate/validate-tag.js";
import { validateCommand } from "../tag-reading.js";

export default validateCommand("comid", validateComid);
