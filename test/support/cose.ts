import { sign } from "node:crypto";
import { newKeyPair } from "./key-pair.js";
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

/** A COSE_Sign message, with ES256 for each `{key, header, unprotected}`. */
export function signMany(
  signers,
  { header = usualHeader.replace("1: -7, ", ""), payload = corimNotation() } = {},
) {
  const [body, content] = [`<<{${header}}>>`, `<<${payload}>>`];
  const signatures = signers.map(({ key, header: own = "1: -7", unprotected = "" }) => {
    const data = cbor(`["Signature", ${body}, <<{${own}}>>, h'', ${content}]`);
    return `[<<{${own}}>>, {${unprotected}}, h'${hex(sign("sha256", data, { key, dsaEncoding: "ieee-p1363" }))}']`;
  });
  return cbor(`98([${body}, {}, ${content}, [${signatures}]])`);
}

/** A P-256 key: to sign by hand, and as the JWKs that the library takes. */
export function keyPair(kid) {
  const { privateKey, publicKey } = newKeyPair("ec", { namedCurve: "P-256" });
  const [secret, jwk] = [privateKey, publicKey].map((half) => ({ ...half.export({ format: "jwk" }), kid }));
  return { privateKey, publicKey, secret, jwk };
}
