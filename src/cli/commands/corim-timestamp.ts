import { timestampCorim } from "../../release/timestamp/timestamp-cose.js";
import { timestampCommand } from "../timestamp-command.js";

export default timestampCommand(
  "the signed CoRIM",
  timestampCorim,
  "-f signed-gizmo.cbor --url https://tsa.example",
);
