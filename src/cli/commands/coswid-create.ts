import { createCoswid } from "../../release/create-tag.js";
import { createCommand } from "../tag-creation.js";

export default createCommand(createCoswid, "-t gizmo.yaml -o coswids", { canTag: true });
