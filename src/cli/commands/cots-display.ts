import { displayCots } from "../../audit/read-tag.js";
import { displayCommand } from "../tag-reading.js";

export default displayCommand("cots", displayCots);
