import { createComid } from "../../release/create-tag.js";
import { createCommand } from "../tag-creation.js";

export default createCommand(createComid, "-t gizmo.yaml -o comids");
