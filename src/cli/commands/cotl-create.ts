import { createCotl } from "../../release/create-tag.js";
import { createCommand } from "../tag-creation.js";

export default createCommand(createCotl, "-t gizmo.yaml -o cotls");
