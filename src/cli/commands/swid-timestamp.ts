import { timestampSwid } from "../../release/timestamp/timestamp-swid.js";
import { timestampCommand } from "../timestamp-command.js";

export default timestampCommand(
  "the signed SWID tag, or its detached XML signature",
  timestampSwid,
  "-f signed-gizmo.swidtag --url https://tsa.example",
);
