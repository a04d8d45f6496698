import { createHash, sign } from "node:crypto";

export const SWID = "http://standards.iso.org/iso/19770/-2/2015/schema.xsd";
export const DSIG = "http://www.w3.org/2000/09/xmldsig#";
export const MORE = "http://www.w3.org/2001/04/xmldsig-more#";
export const C14N = {
  "1.0": "http://www.w3.org/TR/2001/REC-xml-c14n-20010315",
  1.1: "http://www.w3.org/2006/12/xml-c14n11",
  exclusive: "http://www.w3.org/2001/10/xml-exc-c14n#",
};
export const DIGESTS = {
  1: `${DSIG}sha1`,
  256: "http://www.w3.org/2001/04/xmlenc#sha256",
  384: `${MORE}sha384`,
  512: "http://www.w3.org/2001/04/xmlenc#sha512",
};

export const transform = (algorithm, inside = "") =>
  `<Transform Algorithm="${algorithm}">${inside}</Transform>`;
export const enveloped = transform(`${DSIG}enveloped-signature`);

/** `over` is the canonical text to hash. Without it, this is a template for xmlsec1. */
export function reference({ uri = "", transforms = enveloped, bits = 256, over } = {}) {
  const digest = over === undefined ? "" : createHash(`sha${bits}`).update(over).digest("base64");
  return `<Reference${uri === null ? "" : ` URI="${uri}"`}>${transforms && `<Transforms>${transforms}</Transforms>`}<DigestMethod Algorithm="${DIGESTS[bits]}"></DigestMethod><DigestValue>${digest}</DigestValue></Reference>`;
}

/** SignedInfo is written in its exclusive canonical form, so with a `key` it is signed without the code under test. */
export function signature(
  references,
  { c14n = C14N.exclusive, method = `${MORE}ecdsa-sha256`, key, more = "" } = {},
) {
  const signedInfo = `<SignedInfo xmlns="${DSIG}"><CanonicalizationMethod Algorithm="${c14n}"></CanonicalizationMethod><SignatureMethod Algorithm="${method}"></SignatureMethod>${references}</SignedInfo>`;
  const value = key
    ? sign("sha256", Buffer.from(signedInfo), { key, dsaEncoding: "ieee-p1363" }).toString("base64")
    : "";
  return `<Signature xmlns="${DSIG}">${signedInfo}<SignatureValue>${value}</SignatureValue>${more}</Signature>`;
}

/** In canonical form, if `inside` is. */
export const tag = (id, inside = "") =>
  `<SoftwareIdentity xmlns="${SWID}" name="${id}" tagId="${id}" version="1"><Entity name="ACME" role="tagCreator"></Entity>${inside}</SoftwareIdentity>`;

/** "verified" and the codes of any warnings, or the codes of the errors. */
export function outcome(call) {
  const codes = (findings) => [...new Set(findings.map(({ code }) => code))];
  return call.then(
    ({ findings }) => ["verified", ...codes(findings)].join(" "),
    (error) => {
      if (!error.findings) throw error;
      return codes(error.findings.filter(({ severity }) => severity === "error")).join(" ");
    },
  );
}
