import { DSIG_NAMESPACE } from "../../formats/swid-xml/namespaces.js";
import type { Canonicalization } from "../../formats/xml/canonical.js";
import type { Hash } from "../keys/digests.js";
import type { Method } from "../swid/algorithms.js";

const MORE = "http://www.w3.org/2001/04/xmldsig-more#";

export const ENVELOPED_SIGNATURE = `${DSIG_NAMESPACE}enveloped-signature`;

/** The URI of each canonicalization, in its form without comments. */
export const canonicalizationUris: Readonly<Record<Canonicalization["version"], string>> = {
  "1.0": "http://www.w3.org/TR/2001/REC-xml-c14n-20010315",
  "1.1": "http://www.w3.org/2006/12/xml-c14n11",
  exclusive: "http://www.w3.org/2001/10/xml-exc-c14n#",
};

export const digestUris: Readonly<Record<Hash, string>> = {
  "SHA-256": "http://www.w3.org/2001/04/xmlenc#sha256",
  "SHA-384": `${MORE}sha384`,
  "SHA-512": "http://www.w3.org/2001/04/xmlenc#sha512",
};

/** RFC 9231, section 2.3. */
export function signatureUri({ family, hash, padding }: Method): string {
  const digest = `sha${hash.slice(4)}`;
  if (padding === "PSS with any salt") return `http://www.w3.org/2007/05/xmldsig-more#${digest}-rsa-MGF1`;
  return `${MORE}${family === "RSA" ? "rsa" : "ecdsa"}-${digest}`;
}
