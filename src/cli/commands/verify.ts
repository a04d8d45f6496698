import { byKind } from "../by-kind.js";
import corim from "./corim-verify.js";
import coswid from "./coswid-verify.js";
import swid from "./swid-verify.js";

export default byKind({
  verb: "verify",
  commands: { corim, coswid, swid },
  descriptions: { file: "a signed CoRIM, CoSWID or SWID tag in XML" },
  needed:
    'a signed CoRIM, CoSWID or SWID tag is needed here; "validate" checks an unsigned tag, and "appraise" checks evidence',
  example: "signed-gizmo.cbor --trust-anchors ca.crt --crl ca.crl",
});
