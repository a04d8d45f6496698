export const SWID_NAMESPACE = "http://standards.iso.org/iso/19770/-2/2015/schema.xsd";
export const DSIG_NAMESPACE = "http://www.w3.org/2000/09/xmldsig#";
export const NISTIR_8060_NAMESPACE = "http://csrc.nist.gov/ns/swid/2015-extensions/1.0";
export const XSI_NAMESPACE = "http://www.w3.org/2001/XMLSchema-instance";

/** That of the standard, of its drafts, or of the address where ISO keeps its corrected schema. */
export function isSwidNamespace(namespace: string): boolean {
  return (
    namespace === SWID_NAMESPACE ||
    /^https?:\/\/standards\.iso\.org\/iso\/19770\/-2\/201[45][^/]*\/schema\.xsd$/.test(namespace)
  );
}

/** Ours, for what a CoSWID has and XML has no name for. The number is the version of its format. */
export const COSWID_NAMESPACE = "urn:corimkit:coswid:1";
/** In that namespace: a CBOR map of further entries, in hex. */
export const CBOR_ATTRIBUTE = "cbor";
