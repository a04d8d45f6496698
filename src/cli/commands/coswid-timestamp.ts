import { timestampCoswid } from "../../release/timestamp/timestamp-cose.js";
import { timestampCommand } from "../timestamp-command.js";

export default timestampCommand(
  "the signed CoSWID",
  timestampCoswid,
  "-f signed-gizmo.cbor --url https://tsa.example",
);
