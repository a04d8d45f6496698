import { byKind } from "../by-kind.js";
import corim from "./corim-sign.js";
import coswid from "./coswid-sign.js";
import swid from "./swid-sign.js";

export default byKind({
  verb: "sign",
  commands: { corim, coswid, swid },
  descriptions: {
    file: "a CoRIM, a CoSWID or a SWID tag in XML",
    meta: 'a template that names the signer, which a CoRIM needs: {"signer": {"name": "ACME"}}',
    output: "the file to write; signed-NAME beside the input by default",
  },
  needed:
    'an unsigned CoRIM, CoSWID or SWID tag is needed here; "build" and "corim create" put other tags and templates into a CoRIM',
  example: "gizmo.cbor -k signer.jwk -m meta.json -c signer.crt",
});
