import { byKind } from "../by-kind.js";
import type { Flag } from "../command.js";
import corim from "./corim-sign.js";
import coswid from "./coswid-sign.js";
import swid from "./swid-sign.js";

export default byKind(
  "sign",
  { corim, coswid, swid },
  {
    file: { ...(corim.flags.file as Flag), describe: "a CoRIM, a CoSWID or a SWID tag in XML" },
    output: {
      ...(corim.flags.output as Flag),
      describe: "the file to write; signed-NAME beside the input by default",
    },
  },
  "gizmo.cbor -k signer.jwk -m meta.json -c signer.crt",
);
