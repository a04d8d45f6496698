import { sign } from "node:crypto";
import { cbor, corimNotation, hex } from "./samples.js";

export const usualHeader = '1: -7, 3: "application/rim+cbor", 8: <<{0: {0: "ACME"}}>>';

/** An ES256 COSE_Sign1 made by RFC 9052, section 4.4, with any header at all. */
export function sign1(key, { header = usualHeader, unprotected = "", payload = corimNotation() } = {}) {
  const [protectedHex, payloadHex] = [
    hex(cbor(`{${header}}`)),
    hex(typeof payload === "string" ? cbor(payload) : payload),
  ];
  const signature = sign("sha256", cbor(`["Signature1", h'${protectedHex}', h'', h'${payloadHex}']`), {
    key,
    dsaEncoding: "ieee-p1363",
  });
  return cbor(`18([h'${protectedHex}', {${unprotected}}, h'${payloadHex}', h'${hex(signature)}'])`);
}
