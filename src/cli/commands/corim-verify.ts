import { verifyCorim } from "../../manifest/verify.js";
import { verifyCommand } from "../verify-command.js";

export default verifyCommand(
  "CoRIM",
  verifyCorim,
  "-f signed-gizmo.cbor --trust-anchors ca.crt --crl ca.crl",
);
