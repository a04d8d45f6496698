import { validateComid } from "../../review/display/read-tag.js";
import { validateCommand } from "../tag-reading.js";

export default validateCommand("comid", validateComid);
