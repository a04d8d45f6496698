import { verifyCoswid } from "../../manifest/verify.js";
import { verifyCommand } from "../verify-command.js";

export default verifyCommand(
  "CoSWID",
  verifyCoswid,
  "-f signed-gizmo.cbor --trust-anchors ca.crt --crl ca.crl",
);
