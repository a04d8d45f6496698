import { byKind } from "../by-kind.js";
import type { Flag } from "../command.js";
import corim from "./corim-verify.js";
import coswid from "./coswid-verify.js";
import swid from "./swid-verify.js";

export default byKind(
  "verify",
  { corim, coswid, swid },
  { file: { ...(corim.flags.file as Flag), describe: "a signed CoRIM, CoSWID or SWID tag in XML" } },
  "signed-gizmo.cbor --trust-anchors ca.crt --crl ca.crl",
);
