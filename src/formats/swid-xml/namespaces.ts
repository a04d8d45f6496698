export const SWID_NAMESPACE = "http://standards.iso.org/iso/19770/-2/2015/schema.xsd";
export const DSIG_NAMESPACE = "http://www.w3.org/2000/09/xmldsig#";
export const NISTIR_8060_NAMESPACE = "http://csrc.nist.gov/ns/swid/2015-extensions/1.0";
export const XSI_NAMESPACE = "http://www.w3.org/2001/XMLSchema-instance";

/** Accepts the standard's namespace, those of its drafts, and the address of ISO's corrected schema. */
export function isSwidNamespace(namespace: string): boolean {
  return (
    namespace === SWID_NAMESPACE ||
    /^https?:\/\/standards\.iso\.org\/iso\/19770\/-2\/201[45][^/]*\/schema\.xsd$/.test(namespace)
  );
}

/** corimkit's namespace, for what a CoSWID has and SWID XML has no name for. The 1 is the version of this format. */
export const COSWID_NAMESPACE = "urn:corimkit:coswid:1";
/** The attribute in corimkit's namespace that holds the entries which XML cannot express, as a CBOR map in hex. */
export const CBOR_ATTRIBUTE = "cbor";
