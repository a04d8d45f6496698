import { displayCoswid } from "../../review/display/read-tag.js";
import { displayCommand } from "../tag-reading.js";

export default displayCommand("coswid", displayCoswid);
