import { signCorim, type signCoswid } from "../../release/sign/sign.js";
import { signCommand } from "../sign-command.js";

export default signCommand(
  "CoRIM",
  signCorim as typeof signCoswid,
  "-f gizmo.cbor -k signer.jwk -m meta.json -c signer.crt",
);
