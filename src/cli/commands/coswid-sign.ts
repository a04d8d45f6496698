import { signCoswid } from "../../release/sign/sign.js";
import { signCommand } from "../sign-command.js";

export default signCommand("CoSWID", signCoswid, "-f gizmo.cbor -k signer.jwk -c signer.crt");
