/** RFC 5652. */
export const Cms = {
  data: "1.2.840.113549.1.7.1",
  signedData: "1.2.840.113549.1.7.2",
  /** id-ct-xml, of RFC 5485. */
  xml: "1.2.840.113549.1.9.16.1.28",
  contentType: "1.2.840.113549.1.9.3",
  messageDigest: "1.2.840.113549.1.9.4",
} as const;

/** `[0]`, around other items. */
export const FIRST_FIELD = 0xa0;

export const RSA_ENCRYPTION = "1.2.840.113549.1.1.1";

/** RFC 5754, section 3. */
export const signatureIds: Readonly<Record<string, string>> = {
  ES256: "1.2.840.10045.4.3.2",
  ES384: "1.2.840.10045.4.3.3",
  ES512: "1.2.840.10045.4.3.4",
  RS256: "1.2.840.113549.1.1.11",
  RS384: "1.2.840.113549.1.1.12",
  RS512: "1.2.840.113549.1.1.13",
};

/**
 * The OIDs that name only the scheme, and leave the hash to the digest algorithm. The keys are the first letters of a
 * method's name.
 */
export const schemeIds: Readonly<Record<string, string>> = {
  ES: "1.2.840.10045.2.1",
  RS: RSA_ENCRYPTION,
  PS: "1.2.840.113549.1.1.10",
};
