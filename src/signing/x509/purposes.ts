/** What a path is validated for. Its rules hold for the signer and for each CA above it. */
export interface PathPurpose {
  /** An extended key usage must have one of these, by OID. */
  readonly keyPurposes: readonly string[];
  /** The rest of the message "has an extended key usage without ...". */
  readonly lack: string;
  /** Critical extensions, by OID, that the caller judges itself. */
  readonly extensions?: readonly string[];
  /** Set where the lowest certificate need not allow digitalSignature, since it signs no message. */
  readonly signsNothing?: boolean;
}

export const EXTENDED_KEY_USAGE = "2.5.29.37";
export const ANY_EXTENDED_KEY_USAGE = "2.5.29.37.0";

export const codeSigning: PathPurpose = {
  keyPurposes: ["1.3.6.1.5.5.7.3.3", ANY_EXTENDED_KEY_USAGE],
  lack: "codeSigning; use one that was issued for signing code",
};
