import type { Period } from "../formats/common/validity.js";
import type { Corim } from "../formats/corim/corim.js";
import type { TagKind } from "../formats/corim/embedded-tag.js";
import type { Target } from "../formats/generations/targets.js";
import type { ReadTag } from "../formats/tags.js";
import type { Purpose } from "../schema/context.js";
import type { Grounds } from "../signing/trust/trust.js";
import type { VerifiedSignature, VerifiedSigner } from "./verification.js";

export type ManifestKind = "corim" | TagKind | "uswid" | "swid-xml" | "sbom";

export type SignatureStatus = "verified" | "not-checked" | "none";

/** What a file claims about one of its signers. None of it has been verified. */
export interface ClaimedSigner {
  readonly name?: string;
  readonly uri?: string;
  /** In hex; or the KeyName of an XML signature. */
  readonly keyId?: string;
  readonly algorithm?: string;
  /** DER, the signer's first. They may be no certificates at all. */
  readonly certificates: readonly Uint8Array[];
  /**
   * The numbers of an XML signature's KeyValue, joined. They only serve to tell keys apart, and are never used to
   * verify.
   */
  readonly publicKey?: Uint8Array;
  /** The tag that an XML signature stands in. */
  readonly tag?: ReadTag;
}

/** The outcome for one signature of a verified file. */
export interface JudgedSigner extends VerifiedSigner {
  /** Only if it is verified: the very keys and certificates that were used. */
  readonly grounds?: Grounds;
  /** Only for XML: the indexes of the tags that it covers. */
  readonly tags?: readonly number[];
}

/** A file that vouches for something, from whichever format and generation. */
export interface Manifest {
  readonly file: string;
  readonly kind: ManifestKind;
  /** The tags that could be read. Where the file has a fault, that part of a model is left `Encoded`. */
  readonly tags: readonly ReadTag[];
  /** The CoRIM's model. Its own `tags` list also has the entries of unknown kinds, as `Encoded`. */
  readonly corim?: Corim;
  /** The id of the CoRIM, or of the tag if the file has only one. */
  readonly id?: string;
  readonly profiles: readonly string[];
  /** The generation of a CoRIM. Missing if it mixes the forms of several. */
  readonly generation?: Target;
  /** The validity periods of the CoRIM, its signature and any CoTL. One that could not be read is `undefined`. */
  readonly periods: readonly (Period | undefined)[];
  readonly signature: SignatureStatus;
  /** Only if verified. Where the tags of an XML file have different signers, it names them all. */
  readonly signedBy?: string;
  /** Only if verified, and for XML, whose tags may each have another signer. */
  readonly signerOfTag?: ReadonlyMap<ReadTag, string | undefined>;
  /** Only if verified: the path, the anchor, and what was not checked. */
  readonly verification?: Partial<
    Omit<VerifiedSignature, "payload" | "algorithm" | "signers"> & {
      algorithm: string;
      signers: JudgedSigner[];
    }
  >;
  /** One for each signature in the file, verified or not. */
  readonly signers: readonly ClaimedSigner[];
  /** Only with the detached signature of an XML tag: one for each signature in that other file. */
  readonly signersBeside?: readonly ClaimedSigner[];
}

export interface ManifestOptions {
  /** Decides which faults are errors when the file is read without trust options. The default is `verify`. */
  readonly purpose?: Purpose;
  /** Leaves a part that cannot be read as an error in the report, and returns the rest. */
  readonly keepGoing?: boolean;
  /** Accepts only the kinds of manifest that can hold the digests of files. */
  readonly forFiles?: boolean;
  /** Leaves the dates of a manifest that is not verified to the caller. Otherwise one that has passed is a warning. */
  readonly ignoreDates?: boolean;
}
