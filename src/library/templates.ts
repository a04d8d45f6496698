// Generated from the declarations by `npm run generate`.
import type { Json } from "../schema/schema.js";

/** Templates, meta and release files as plain objects, with every spelling that is read. */
export declare namespace Template {
  /** May stand for any value: CBOR in diagnostic notation, or text with a variable of the release. */
  export type StandIn = { cbor: string | number | bigint | boolean | null } | `${string}\${${string}}${string}`;
  /** EAT and CWT claims that a store permits or excludes. Others go under extensions. */
  export type Claims = {
    "nonce"?: ReadonlyArray<string | ReadonlyArray<number | bigint> | Uint8Array | StandIn> | string | ReadonlyArray<number | bigint> | Uint8Array | StandIn | null | undefined;
    "ueid"?: string | ReadonlyArray<number | bigint> | Uint8Array | StandIn | null | undefined;
    "origination"?: string | StandIn | null | undefined;
    "oemid"?: string | ReadonlyArray<number | bigint> | Uint8Array | StandIn | null | undefined;
    "security-level"?: number | bigint | StandIn | null | undefined;
    "secure-boot"?: boolean | StandIn | null | undefined;
    "debug-disable"?: number | bigint | StandIn | null | undefined;
    "location"?: {
      "lat": number | bigint | StandIn;
      "long": number | bigint | StandIn;
      "alt"?: number | bigint | StandIn | null | undefined;
      "accry"?: number | bigint | StandIn | null | undefined;
      "alt-accry"?: number | bigint | StandIn | null | undefined;
      "heading"?: number | bigint | StandIn | null | undefined;
      "speed"?: number | bigint | StandIn | null | undefined;
      "timestamp"?: number | bigint | StandIn | null | undefined;
      "age"?: number | bigint | StandIn | null | undefined;
      "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
    } | StandIn | null | undefined;
    "eat-profile"?: string | StandIn | null | undefined;
    "uptime"?: number | bigint | StandIn | null | undefined;
    "iss"?: string | StandIn | null | undefined;
    "sub"?: string | StandIn | null | undefined;
    "aud"?: ReadonlyArray<string | StandIn> | string | StandIn | null | undefined;
    "exp"?: number | bigint | StandIn | null | undefined;
    "nbf"?: number | bigint | StandIn | null | undefined;
    "iat"?: number | bigint | StandIn | null | undefined;
    "cti"?: string | ReadonlyArray<number | bigint> | Uint8Array | StandIn | null | undefined;
    "hwmodel"?: string | ReadonlyArray<number | bigint> | Uint8Array | StandIn | null | undefined;
    "hwvers"?: {
      "Version": string | number | bigint | StandIn;
      "Scheme"?: "multipartnumeric" | "multipartnumeric+suffix" | "alphanumeric" | "decimal" | "binary" | "semver" | number | bigint | string | (string & {}) | StandIn | null | undefined;
    } | StandIn | null | undefined;
    "swname"?: string | StandIn | null | undefined;
    "swversion"?: {
      "Version": string | number | bigint | StandIn;
      "Scheme"?: "multipartnumeric" | "multipartnumeric+suffix" | "alphanumeric" | "decimal" | "binary" | "semver" | number | bigint | string | (string & {}) | StandIn | null | undefined;
    } | StandIn | null | undefined;
    "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
  };
  /** What kind of thing an environment is. */
  export type Class = {
    "id"?: ClassId | StandIn | null | undefined;
    "vendor"?: string | StandIn | null | undefined;
    "model"?: string | StandIn | null | undefined;
    /** Its place in a layered boot. */
    "layer"?: number | bigint | StandIn | null | undefined;
    /** Which of several equal ones it is. */
    "index"?: number | bigint | StandIn | null | undefined;
    "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
  };
  /** int and psa.impl-id are of older generations. */
  export type ClassId = { type: "oid" | (string & {}); value: string | StandIn } | { type: "uuid" | (string & {}); value: string | Uint8Array | StandIn } | { type: "bytes" | (string & {}); value: string | ReadonlyArray<number | bigint> | Uint8Array | StandIn } | { type: "int" | (string & {}); value: number | bigint | StandIn } | { type: "psa.impl-id" | (string & {}); value: string | ReadonlyArray<number | bigint> | Uint8Array | StandIn };
  /** Reference values, endorsements and keys of hardware and firmware. */
  export type Comid = {
    /** A language tag, such as en-GB. */
    "lang"?: string | StandIn | null | undefined;
    "tag-identity"?: TagIdentity | StandIn | null | undefined;
    "entities"?: ReadonlyArray<ComidEntity | StandIn> | ComidEntity | StandIn | null | undefined;
    "linked-tags"?: ReadonlyArray<{
      "target": string | Uint8Array | StandIn;
      "rel"?: "supplements" | "replaces" | number | bigint | (string & {}) | StandIn | null | undefined;
      "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
    } | StandIn> | {
      "target": string | Uint8Array | StandIn;
      "rel"?: "supplements" | "replaces" | number | bigint | (string & {}) | StandIn | null | undefined;
      "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
    } | StandIn | null | undefined;
    "triples": Triples | StandIn;
    "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
    /** The generation to write. */
    "target"?: "ietf" | "veraison-2608" | "veraison-2511" | "cocli-1.0" | (string & {}) | StandIn | null | undefined;
  };
  /** An organisation, and its part in this document. */
  export type ComidEntity = {
    "name": Name | StandIn;
    "regid"?: string | StandIn | null | undefined;
    "roles": ReadonlyArray<"tagCreator" | "creator" | "maintainer" | number | bigint | (string & {}) | StandIn> | "tagCreator" | "creator" | "maintainer" | number | bigint | (string & {}) | StandIn;
    "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
  };
  /** Endorsements that apply when all the conditions match. */
  export type ConditionalEndorsement = {
    "conditions": ReadonlyArray<ValueTriple | StandIn> | ValueTriple | StandIn;
    "endorsements": ReadonlyArray<ValueTriple | StandIn> | ValueTriple | StandIn;
  };
  /** The manifest around the tags. */
  export type Corim = {
    /** Derived from the content unless given. */
    "corim-id"?: string | Uint8Array | StandIn | null | undefined;
    /** These come before the tags that flags or a release file name. */
    "tags"?: ReadonlyArray<Tag | StandIn> | Tag | StandIn | null | undefined;
    "dependent-rims"?: ReadonlyArray<Locator | StandIn> | Locator | StandIn | null | undefined;
    "profile"?: Profile | StandIn | null | undefined;
    "validity"?: Validity | StandIn | null | undefined;
    "entities"?: ReadonlyArray<CorimEntity | StandIn> | CorimEntity | StandIn | null | undefined;
    "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
    /** cocli 1.0's form of profile. */
    "profiles"?: ReadonlyArray<Profile | StandIn> | Profile | StandIn | null | undefined;
    /** The generation to write. */
    "target"?: "ietf" | "veraison-2608" | "veraison-2511" | "cocli-1.0" | (string & {}) | StandIn | null | undefined;
  };
  /** An organisation, and its part in this document. */
  export type CorimEntity = {
    "name": Name | StandIn;
    "regid"?: string | StandIn | null | undefined;
    "roles": ReadonlyArray<"manifestCreator" | "manifestSigner" | number | bigint | (string & {}) | StandIn> | "manifestCreator" | "manifestSigner" | number | bigint | (string & {}) | StandIn;
    "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
  };
  /** A software product and its files, by RFC 9393. */
  export type Coswid = {
    "tag-id"?: string | Uint8Array | StandIn | null | undefined;
    /** 0 unless given. */
    "tag-version"?: number | bigint | StandIn | null | undefined;
    "corpus"?: boolean | StandIn | null | undefined;
    "patch"?: boolean | StandIn | null | undefined;
    "supplemental"?: boolean | StandIn | null | undefined;
    "software-name": string | StandIn;
    "software-version"?: string | number | bigint | StandIn | null | undefined;
    "version-scheme"?: "multipartnumeric" | "multipartnumeric+suffix" | "alphanumeric" | "decimal" | "binary" | "semver" | number | bigint | string | (string & {}) | StandIn | null | undefined;
    "media"?: string | StandIn | null | undefined;
    "software-meta"?: ReadonlyArray<SoftwareMeta | StandIn> | SoftwareMeta | StandIn | null | undefined;
    "entity": ReadonlyArray<CoswidEntity | StandIn> | CoswidEntity | StandIn;
    "link"?: ReadonlyArray<Link | StandIn> | Link | StandIn | null | undefined;
    "payload"?: Payload | StandIn | null | undefined;
    "evidence"?: Evidence | StandIn | null | undefined;
    "lang"?: string | StandIn | null | undefined;
    "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
    /** The generation to write. */
    "target"?: "ietf" | "veraison-2608" | "veraison-2511" | "cocli-1.0" | (string & {}) | StandIn | null | undefined;
  };
  /** An organisation, and its part in the software or the tag. One must be a tagCreator. */
  export type CoswidEntity = {
    "entity-name": string | StandIn;
    "reg-id"?: string | StandIn | null | undefined;
    "role": ReadonlyArray<"tagCreator" | "softwareCreator" | "aggregator" | "distributor" | "licensor" | "maintainer" | number | bigint | string | (string & {}) | StandIn> | "tagCreator" | "softwareCreator" | "aggregator" | "distributor" | "licensor" | "maintainer" | number | bigint | string | (string & {}) | StandIn;
    "thumbprint"?: Digest | StandIn | null | undefined;
    "lang"?: string | StandIn | null | undefined;
    "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
  };
  /** What a CoSWID must have for a store to apply to it. */
  export type CoswidPattern = {
    "tag-id"?: string | Uint8Array | StandIn | null | undefined;
    "tag-version"?: number | bigint | StandIn | null | undefined;
    "corpus"?: boolean | StandIn | null | undefined;
    "patch"?: boolean | StandIn | null | undefined;
    "supplemental"?: boolean | StandIn | null | undefined;
    "software-name"?: string | StandIn | null | undefined;
    "software-version"?: string | number | bigint | StandIn | null | undefined;
    "version-scheme"?: "multipartnumeric" | "multipartnumeric+suffix" | "alphanumeric" | "decimal" | "binary" | "semver" | number | bigint | string | (string & {}) | StandIn | null | undefined;
    "media"?: string | StandIn | null | undefined;
    "software-meta"?: ReadonlyArray<SoftwareMeta | StandIn> | SoftwareMeta | StandIn | null | undefined;
    "entity": ReadonlyArray<CoswidEntity | StandIn> | CoswidEntity | StandIn;
    "link"?: ReadonlyArray<Link | StandIn> | Link | StandIn | null | undefined;
    "payload"?: Payload | StandIn | null | undefined;
    "evidence"?: Evidence | StandIn | null | undefined;
    "lang"?: string | StandIn | null | undefined;
    "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
  };
  /** The tags that are active together, and for how long. */
  export type Cotl = {
    "tag-identity"?: TagIdentity | StandIn | null | undefined;
    "tags-list": ReadonlyArray<TagReference | StandIn> | TagReference | StandIn;
    "validity"?: Validity | StandIn | null | undefined;
    "tl-validity"?: Validity | StandIn | null | undefined;
    "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
    /** The generation to write. */
    "target"?: "ietf" | "veraison-2608" | "veraison-2511" | "cocli-1.0" | (string & {}) | StandIn | null | undefined;
  };
  export type Cots = ReadonlyArray<CotsStore | StandIn> | CotsStore;
  export type CotsClaims = ReadonlyArray<Claims | StandIn> | Claims;
  export type CotsEnvironments = ReadonlyArray<EnvironmentGroup | StandIn> | EnvironmentGroup;
  /** Trust anchors, with what they may be used for. */
  export type CotsStore = {
    "language"?: string | StandIn | null | undefined;
    "tag-identity"?: TagReference | StandIn | null | undefined;
    /** An empty list stands for all. */
    "environments": CotsEnvironments | StandIn;
    /** Of cots, corim, comid, coswid, eat, key-attestation, certificate, dloa. */
    "purposes"?: ReadonlyArray<string | StandIn> | string | StandIn | null | undefined;
    "permclaims"?: ReadonlyArray<Claims | StandIn> | Claims | StandIn | null | undefined;
    "exclclaims"?: ReadonlyArray<Claims | StandIn> | Claims | StandIn | null | undefined;
    "keys": {
      "tas": ReadonlyArray<{
        /** 0: a certificate; 1: a TrustAnchorInfo; 2: a SubjectPublicKeyInfo. */
        "format": number | bigint | StandIn;
        /** The DER. */
        "data": string | ReadonlyArray<number | bigint> | Uint8Array | StandIn;
      } | StandIn> | {
        /** 0: a certificate; 1: a TrustAnchorInfo; 2: a SubjectPublicKeyInfo. */
        "format": number | bigint | StandIn;
        /** The DER. */
        "data": string | ReadonlyArray<number | bigint> | Uint8Array | StandIn;
      } | StandIn;
      /** Intermediate certificates, in DER. */
      "cas"?: ReadonlyArray<string | ReadonlyArray<number | bigint> | Uint8Array | StandIn> | string | ReadonlyArray<number | bigint> | Uint8Array | StandIn | null | undefined;
      "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
    } | StandIn;
    "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
  };
  /** A hash, with its algorithm. */
  export type Digest = string | ReadonlyArray<number | bigint | string | string | { [name: string]: Json }> | ReadonlyArray<number | string | Uint8Array> | MeasuredFile | LaunchMeasurement;
  /** A folder, and what is in it. */
  export type Directory = {
    /** Whether its presence shows that the software is installed. */
    "key"?: boolean | StandIn | null | undefined;
    "location"?: string | StandIn | null | undefined;
    "fs-name": string | StandIn;
    "root"?: string | StandIn | null | undefined;
    "path-elements"?: {
      "directory"?: ReadonlyArray<Directory | StandIn> | Directory | StandIn | null | undefined;
      "file"?: ReadonlyArray<File | StandIn> | File | StandIn | null | undefined;
      "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
    } | StandIn | null | undefined;
    "lang"?: string | StandIn | null | undefined;
    "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
  };
  /** What is measured. It needs one of the three. */
  export type Environment = {
    "class"?: Class | StandIn | null | undefined;
    "instance"?: Instance | StandIn | null | undefined;
    "group"?: { type: "uuid" | (string & {}); value: string | Uint8Array | StandIn } | { type: "bytes" | (string & {}); value: string | ReadonlyArray<number | bigint> | Uint8Array | StandIn } | StandIn | null | undefined;
    "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
  };
  /** What a store's anchors may vouch for. */
  export type EnvironmentGroup = {
    "environment"?: Environment | StandIn | null | undefined;
    "swidtag"?: CoswidPattern | StandIn | null | undefined;
    /** A name that verifiers know the store by. */
    "namedtastore"?: string | StandIn | null | undefined;
    "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
  };
  /** What was found on a device. */
  export type Evidence = {
    "directory"?: ReadonlyArray<Directory | StandIn> | Directory | StandIn | null | undefined;
    "file"?: ReadonlyArray<File | StandIn> | File | StandIn | null | undefined;
    "process"?: ReadonlyArray<Process | StandIn> | Process | StandIn | null | undefined;
    "resource"?: ReadonlyArray<Resource | StandIn> | Resource | StandIn | null | undefined;
    "date"?: string | Date | StandIn | null | undefined;
    "device-id"?: string | StandIn | null | undefined;
    "location"?: string | StandIn | null | undefined;
    "lang"?: string | StandIn | null | undefined;
    "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
    /** A folder, tar or zip archive to list and hash, or a checksum list such as SHA256SUMS. */
    "from"?: string | StandIn | null | undefined;
    /** Patterns for what to leave out of it. */
    "exclude"?: ReadonlyArray<string | StandIn> | string | StandIn | null | undefined;
    /** sha-256 unless given. */
    "alg"?: "sha-256" | "sha-384" | "sha-512" | number | bigint | string | (string & {}) | StandIn | null | undefined;
    "fpt-version"?: "1" | number | bigint | (string & {}) | StandIn | null | undefined;
    "fpt-type"?: "0" | "ordinary" | number | bigint | (string & {}) | StandIn | null | undefined;
  };
  /** The flags of measure extend. */
  export type ExtendLaunch = {
    /** What the register is extended with, in order, in hex. */
    "digests": ReadonlyArray<Json | StandIn> | Json | StandIn;
    /** The register's first value, in hex; zeros by default. */
    "initial"?: string | number | bigint | StandIn | null | undefined;
    /** The hash; by default, the one that has the digests' length. */
    "alg"?: "sha-256" | "sha-384" | "sha-512" | number | bigint | string | (string & {}) | StandIn | null | undefined;
  };
  /** A file of the software. */
  export type File = {
    /** Whether its presence shows that the software is installed. */
    "key"?: boolean | StandIn | null | undefined;
    "location"?: string | StandIn | null | undefined;
    "fs-name": string | StandIn;
    "root"?: string | StandIn | null | undefined;
    "size"?: number | bigint | StandIn | null | undefined;
    "file-version"?: string | number | bigint | StandIn | null | undefined;
    "hash"?: Digest | StandIn | null | undefined;
    "lang"?: string | StandIn | null | undefined;
    "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
  };
  /** Operational states. One that is left out is unknown. */
  export type Flags = {
    "is-configured"?: boolean | StandIn | null | undefined;
    "is-secure"?: boolean | StandIn | null | undefined;
    "is-recovery"?: boolean | StandIn | null | undefined;
    "is-debug"?: boolean | StandIn | null | undefined;
    "is-replay-protected"?: boolean | StandIn | null | undefined;
    "is-integrity-protected"?: boolean | StandIn | null | undefined;
    "is-runtime-meas"?: boolean | StandIn | null | undefined;
    "is-immutable"?: boolean | StandIn | null | undefined;
    "is-tcb"?: boolean | StandIn | null | undefined;
    "is-confidentiality-protected"?: boolean | StandIn | null | undefined;
    "is-runtime-updatable"?: boolean | StandIn | null | undefined;
    "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
  };
  /** An MCUboot image, also in HEX, S-record or UF2. The value is read from it. */
  export type ImageFile = {
    "file": string | StandIn;
    /** The image, where the file is an archive or another container. */
    "member"?: string | StandIn | null | undefined;
  };
  /** What identifies one device. */
  export type Instance = { type: "ueid" | (string & {}); value: string | ReadonlyArray<number | bigint> | Uint8Array | StandIn } | { type: "uuid" | (string & {}); value: string | Uint8Array | StandIn } | { type: "pkix-base64-key" | (string & {}); value: string | StandIn } | { type: "pkix-base64-cert" | (string & {}); value: string | StandIn } | { type: "thumbprint" | (string & {}); value: Digest | StandIn } | { type: "cose-key" | (string & {}); value: string | StandIn } | { type: "cert-thumbprint" | (string & {}); value: Digest | StandIn } | { type: "bytes" | (string & {}); value: string | ReadonlyArray<number | bigint> | Uint8Array | StandIn } | { type: "pkix-asn1der-cert" | (string & {}); value: string | ReadonlyArray<number | bigint> | Uint8Array | StandIn } | KeyFile;
  /** One register, under its name. */
  export type IntegrityRegister = {
    /** uint or text. */
    "key-type": string | StandIn;
    /** The id, where it is not the name: register 5 and register "5" cannot both be named 5. */
    "key"?: string | StandIn | null | undefined;
    "value": ReadonlyArray<Digest | StandIn> | Digest | StandIn;
  };
  /** Bytes, perhaps under a mask. */
  export type IntelBits = string | ReadonlyArray<number | bigint> | Uint8Array | { type: "bytes" | (string & {}); value: string | ReadonlyArray<number | bigint> | Uint8Array | StandIn } | { type: "tagged-bytes" | (string & {}); value: string | ReadonlyArray<number | bigint> | Uint8Array | StandIn } | { type: "masked" | (string & {}); value: {
    "value": string | ReadonlyArray<number | bigint> | Uint8Array | StandIn;
    "mask": string | ReadonlyArray<number | bigint> | Uint8Array | StandIn;
  } | StandIn } | { type: "octets" | (string & {}); value: ReadonlyArray<number | bigint | StandIn> | number | bigint | StandIn };
  /** Digests, or a set that a digest is or is not in. */
  export type IntelDigests = { type: "digest" | (string & {}); value: ReadonlyArray<Digest | StandIn> | Digest | StandIn } | { type: "digest-expression" | (string & {}); value: {
    "set-operator": "member" | "non_member" | "subset" | "superset" | "disjoint" | number | bigint | (string & {}) | StandIn;
    "set-digest": ReadonlyArray<Digest | StandIn> | Digest | StandIn;
  } | StandIn };
  /** A number or bytes. */
  export type IntelId = { type: "uint" | (string & {}); value: number | bigint | StandIn } | number | bigint | { type: "bytes" | (string & {}); value: string | ReadonlyArray<number | bigint> | Uint8Array | StandIn };
  /** A number, or a condition on one. */
  export type IntelNumber = { type: "uint" | (string & {}); value: number | bigint | StandIn } | number | bigint | { type: "numeric-expression" | (string & {}); value: {
    "numeric-operator": "equal" | "greater_than" | "greater_or_equal" | "less_than" | "less_or_equal" | number | bigint | (string & {}) | StandIn;
    "numeric-type": IntelOperand | StandIn;
  } | StandIn } | { type: "exact-value" | (string & {}); value: number | bigint | StandIn } | { type: "min-value" | (string & {}); value: number | bigint | StandIn } | { type: "range" | (string & {}); value: Range | StandIn };
  /** The number that a condition compares with. */
  export type IntelOperand = { type: "uint" | (string & {}); value: number | bigint | StandIn } | number | bigint | { type: "int" | (string & {}); value: number | bigint | StandIn } | { type: "float" | (string & {}); value: number | bigint | StandIn };
  /** Texts, or a set that a text is or is not in. */
  export type IntelTexts = { type: "string" | (string & {}); value: ReadonlyArray<string | StandIn> | string | StandIn } | { type: "string-expression" | (string & {}); value: {
    "set-operator": "member" | "non_member" | "subset" | "superset" | "disjoint" | number | bigint | (string & {}) | StandIn;
    "set-string": ReadonlyArray<string | StandIn> | string | StandIn;
  } | StandIn };
  /** A public key, a certificate, or what identifies one. */
  export type Key = { type: "pkix-base64-key" | (string & {}); value: string | StandIn } | { type: "pkix-base64-cert" | (string & {}); value: string | StandIn } | { type: "thumbprint" | (string & {}); value: Digest | StandIn } | { type: "cose-key" | (string & {}); value: string | StandIn } | { type: "cert-thumbprint" | (string & {}); value: Digest | StandIn } | { type: "bytes" | (string & {}); value: string | ReadonlyArray<number | bigint> | Uint8Array | StandIn } | { type: "pkix-asn1der-cert" | (string & {}); value: string | ReadonlyArray<number | bigint> | Uint8Array | StandIn } | { type: "pkix-base64-cert-path" | (string & {}); value: string | StandIn } | { type: "cert-path-thumbprint" | (string & {}); value: Digest | StandIn } | KeyFile;
  /** A key or certificate in PEM, DER or JWK. Its public key is taken. */
  export type KeyFile = {
    "file": string | StandIn;
  };
  /** A public key in base64 or PEM, and its certificates. */
  export type KeyOfCocli10 = {
    "key": string | StandIn;
    "chain"?: ReadonlyArray<string | StandIn> | string | StandIn | null | undefined;
    "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
  };
  /** An environment and its keys. */
  export type KeyTriple = {
    "environment": Environment | StandIn;
    "verification-keys": ReadonlyArray<Key | KeyOfCocli10 | StandIn> | Key | KeyOfCocli10 | StandIn;
    "conditions"?: {
      "mkey"?: MeasurementKey | StandIn | null | undefined;
      "authorized-by"?: ReadonlyArray<Key | StandIn> | Key | StandIn | null | undefined;
      "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
    } | StandIn | null | undefined;
  };
  /** A value that is computed when the tag is made. It has exactly one of these keys. */
  export type LaunchMeasurement = {
    "snp"?: SnpLaunch | StandIn | null | undefined;
    "tdx"?: TdxLaunch | StandIn | null | undefined;
    "uki"?: UkiLaunch | StandIn | null | undefined;
    "verity"?: VerityLaunch | StandIn | null | undefined;
    "extend"?: ExtendLaunch | StandIn | null | undefined;
  };
  /** Another tag or resource, and how it relates to this one. */
  export type Link = {
    "artifact"?: string | StandIn | null | undefined;
    "href": string | StandIn;
    "media"?: string | StandIn | null | undefined;
    "ownership"?: "abandon" | "private" | "shared" | number | bigint | string | (string & {}) | StandIn | null | undefined;
    "rel": "ancestor" | "component" | "feature" | "installationmedia" | "packageinstaller" | "parent" | "patches" | "requires" | "see-also" | "supersedes" | "supplemental" | number | bigint | string | (string & {}) | StandIn;
    "media-type"?: string | StandIn | null | undefined;
    "use"?: "optional" | "required" | "recommended" | number | bigint | string | (string & {}) | StandIn | null | undefined;
    "lang"?: string | StandIn | null | undefined;
    "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
  };
  /** Where another CoRIM is. corimkit never fetches it. */
  export type Locator = {
    "href": ReadonlyArray<string | StandIn> | string | StandIn;
    "thumbprint"?: ReadonlyArray<Digest | StandIn> | Digest | StandIn | null | undefined;
    "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
  };
  /** A file that is hashed when the tag is made. */
  export type MeasuredFile = {
    "file": string | StandIn;
    /** A FIT image, a FIP entry, a PE section, or a file in a tar or zip archive. */
    "member"?: string | StandIn | null | undefined;
    /** Which bytes to hash. file, the default, is all of them. */
    "as"?: "file" | "flat" | "authenticode" | "mcuboot" | "segments" | (string & {}) | StandIn | null | undefined;
    /** Where a range of those bytes starts. */
    "offset"?: number | bigint | string | StandIn | null | undefined;
    /** Of that range; to the end unless given. */
    "length"?: number | bigint | string | StandIn | null | undefined;
    /** A length to pad to. */
    "pad-to"?: number | bigint | string | StandIn | null | undefined;
    /** The byte for gaps and padding; 0 unless given. */
    "gap-fill"?: number | bigint | string | StandIn | null | undefined;
    /** sha-256 unless given; for `as: mcuboot`, the image's own. */
    "alg"?: "sha-256" | "sha-384" | "sha-512" | number | bigint | string | (string & {}) | StandIn | null | undefined;
    /** The older form of `as`. 1 is every byte. 2 is what UEFI or MCUboot measures, or an ELF's segments. */
    "fpt-version"?: "1" | "2" | "latest" | "original" | number | bigint | (string & {}) | StandIn | null | undefined;
    /** The older form of `as`. loaded is an ELF's flat image. */
    "fpt-type"?: "ordinary" | "loaded" | "invalid-format" | number | bigint | (string & {}) | StandIn | null | undefined;
  };
  /** One measured thing. */
  export type Measurement = {
    "key"?: MeasurementKey | StandIn | null | undefined;
    "value": MeasurementValues | StandIn;
    /** Who must have stated the value. */
    "authorized-by"?: ReadonlyArray<Key | StandIn> | Key | StandIn | null | undefined;
    "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
  };
  /** Which part of the environment is measured. The last two types are of older generations. */
  export type MeasurementKey = { type: "oid" | (string & {}); value: string | StandIn } | { type: "uuid" | (string & {}); value: string | Uint8Array | StandIn } | { type: "uint" | (string & {}); value: number | bigint | StandIn } | number | bigint | { type: "string" | (string & {}); value: string | StandIn } | string | { type: "psa.refval-id" | (string & {}); value: {
    "label"?: string | StandIn | null | undefined;
    "version"?: string | number | bigint | ImageFile | StandIn | null | undefined;
    "signer-id": string | ReadonlyArray<number | bigint> | Uint8Array | SignerFile | StandIn;
    "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
  } | StandIn } | { type: "cca.platform-config-id" | (string & {}); value: string | StandIn };
  /** What is expected. It needs at least one key. */
  export type MeasurementValues = {
    "version"?: Version | StandIn | null | undefined;
    "svn"?: SecurityVersion | StandIn | null | undefined;
    "digests"?: ReadonlyArray<Digest | StandIn> | Digest | StandIn | null | undefined;
    "flags"?: Flags | StandIn | null | undefined;
    "raw-value"?: RawValue | StandIn | null | undefined;
    /** The older way to mask raw-value. */
    "raw-value-mask"?: string | ReadonlyArray<number | bigint> | Uint8Array | StandIn | null | undefined;
    "mac-addr"?: string | Uint8Array | StandIn | null | undefined;
    "ip-addr"?: string | Uint8Array | StandIn | null | undefined;
    "serial-number"?: string | StandIn | null | undefined;
    "ueid"?: string | ReadonlyArray<number | bigint> | Uint8Array | StandIn | null | undefined;
    "uuid"?: string | Uint8Array | StandIn | null | undefined;
    "name"?: string | StandIn | null | undefined;
    "cryptokeys"?: ReadonlyArray<Key | SignerId | StandIn> | Key | SignerId | StandIn | null | undefined;
    "integrity-registers"?: { [name: string]: IntegrityRegister } | StandIn | null | undefined;
    "int-range"?: { type: "rawIntInteger" | (string & {}); value: number | bigint | StandIn } | number | bigint | { type: "rawIntRange" | (string & {}); value: Range | StandIn } | StandIn | null | undefined;
    /** A PSA certificate number: 13 digits, " - " and 5 digits. */
    "psa-cert-num"?: string | StandIn | null | undefined;
    "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
    /** cocli 1.0's form of flags. */
    "op-flags"?: ReadonlyArray<"notConfigured" | "notSecure" | "recovery" | "debug" | (string & {}) | StandIn> | "notConfigured" | "notSecure" | "recovery" | "debug" | (string & {}) | StandIn | null | undefined;
    /** Profile: Intel */
    "teevendor"?: string | StandIn | null | undefined;
    /** Profile: Intel */
    "teemodel"?: string | StandIn | null | undefined;
    /** Profile: Intel */
    "tcbdate"?: string | Date | StandIn | null | undefined;
    /** Profile: Intel */
    "isvsvn"?: IntelNumber | StandIn | null | undefined;
    /** Profile: Intel */
    "instanceid"?: IntelId | StandIn | null | undefined;
    /** Profile: Intel */
    "pceid"?: string | { type: "string" | (string & {}); value: string | StandIn } | string | { type: "uint" | (string & {}); value: number | bigint | StandIn } | number | bigint | StandIn | null | undefined;
    /** Profile: Intel */
    "miscselect"?: IntelBits | StandIn | null | undefined;
    /** Profile: Intel */
    "attributes"?: IntelBits | StandIn | null | undefined;
    /** Profile: Intel */
    "mrtee"?: IntelDigests | StandIn | null | undefined;
    /** Profile: Intel */
    "mrsigner"?: IntelDigests | StandIn | null | undefined;
    /** Profile: Intel */
    "isvprodid"?: IntelId | StandIn | null | undefined;
    /** Profile: Intel */
    "tcbevalnum"?: IntelNumber | StandIn | null | undefined;
    /** Profile: Intel */
    "tcbstatus"?: IntelTexts | StandIn | null | undefined;
    /** Profile: Intel */
    "advisoryids"?: IntelTexts | StandIn | null | undefined;
    /** Profile: Intel */
    "epoch"?: string | Date | StandIn | null | undefined;
    /** Profile: Intel */
    "teecryptokeys"?: ReadonlyArray<Key | StandIn> | Key | StandIn | null | undefined;
    /** Profile: Intel */
    "platforminstanceid"?: string | ReadonlyArray<number | bigint> | Uint8Array | StandIn | null | undefined;
    /** Profile: Intel */
    "tcbcompsvn"?: ReadonlyArray<IntelNumber | StandIn> | IntelNumber | StandIn | null | undefined;
    /** Profile: OCP S.A.F.E. */
    "ocp-safe-sfr"?: OcpReport | StandIn | null | undefined;
  };
  /** Who signs a CoRIM, and how long the signature holds. */
  export type Meta = {
    "signer": {
      "name": Name | StandIn;
      "uri"?: string | StandIn | null | undefined;
      "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
    } | StandIn;
    "validity"?: SignatureValidity | StandIn | null | undefined;
    "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
  };
  /** Text, which cocli also takes as {type: string, value: …}. */
  export type Name = string | {
    "type": string | StandIn;
    "value": string | StandIn;
  };
  /** What was reviewed. */
  export type OcpFirmwareIdentifier = {
    "fw-version"?: Version | StandIn | null | undefined;
    "fw-file-digests"?: ReadonlyArray<Digest | StandIn> | Digest | StandIn | null | undefined;
    "repo-tag"?: string | StandIn | null | undefined;
    "src-manifest"?: {
      "manifest-digest": ReadonlyArray<Digest | StandIn> | Digest | StandIn;
      "manifest": ReadonlyArray<{
        "filename": string | StandIn;
        "file-hash": ReadonlyArray<Digest | StandIn> | Digest | StandIn;
        "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
      } | StandIn> | {
        "filename": string | StandIn;
        "file-hash": ReadonlyArray<Digest | StandIn> | Digest | StandIn;
        "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
      } | StandIn;
      "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
    } | StandIn | null | undefined;
    "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
  };
  /** One finding of the review. */
  export type OcpIssue = {
    "title": string | StandIn;
    "description": string | StandIn;
    "assessment": {
      "cvss-score": string | number | bigint | StandIn;
      "cvss-vector": string | StandIn;
      "cvss-version"?: string | number | bigint | StandIn | null | undefined;
      "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
    } | StandIn;
    "cwe"?: string | StandIn | null | undefined;
    "cve"?: string | StandIn | null | undefined;
    "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
  };
  /** The short-form report of an OCP S.A.F.E. review. */
  export type OcpReport = {
    "review-framework-version": string | number | bigint | StandIn;
    "report-version": string | number | bigint | StandIn;
    "completion-date": string | Date | StandIn;
    "scope-number": number | bigint | StandIn;
    "fw-identifiers"?: ReadonlyArray<OcpFirmwareIdentifier | StandIn> | OcpFirmwareIdentifier | StandIn | null | undefined;
    "issues"?: ReadonlyArray<OcpIssue | StandIn> | OcpIssue | StandIn | null | undefined;
    "solid-version"?: string | number | bigint | StandIn | null | undefined;
    "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
  };
  /** What the software consists of. */
  export type Payload = {
    "directory"?: ReadonlyArray<Directory | StandIn> | Directory | StandIn | null | undefined;
    "file"?: ReadonlyArray<File | StandIn> | File | StandIn | null | undefined;
    "process"?: ReadonlyArray<Process | StandIn> | Process | StandIn | null | undefined;
    "resource"?: ReadonlyArray<Resource | StandIn> | Resource | StandIn | null | undefined;
    "lang"?: string | StandIn | null | undefined;
    "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
    /** A folder, tar or zip archive to list and hash, or a checksum list such as SHA256SUMS. */
    "from"?: string | StandIn | null | undefined;
    /** Patterns for what to leave out of it. */
    "exclude"?: ReadonlyArray<string | StandIn> | string | StandIn | null | undefined;
    /** sha-256 unless given. */
    "alg"?: "sha-256" | "sha-384" | "sha-512" | number | bigint | string | (string & {}) | StandIn | null | undefined;
    "fpt-version"?: "1" | number | bigint | (string & {}) | StandIn | null | undefined;
    "fpt-type"?: "0" | "ordinary" | number | bigint | (string & {}) | StandIn | null | undefined;
  };
  /** A running program. */
  export type Process = {
    "process-name": string | StandIn;
    "pid"?: number | bigint | StandIn | null | undefined;
    "lang"?: string | StandIn | null | undefined;
    "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
  };
  /** A URI, or an OID with dots. */
  export type Profile = string | { type: "uri" | (string & {}); value: string | StandIn } | { type: "oid" | (string & {}); value: string | StandIn };
  /** That one software component updates or patches another. */
  export type PsaSoftwareRelation = {
    "environment": Environment | StandIn;
    "relation": {
      "new": Measurement | StandIn;
      "rel": {
        "type": "updates" | "patches" | number | bigint | (string & {}) | StandIn;
        "security-critical": boolean | StandIn;
      } | StandIn;
      "old": Measurement | StandIn;
    } | StandIn;
  };
  /** An end that is left out is open. */
  export type Range = {
    "min"?: number | bigint | StandIn | null | undefined;
    "max"?: number | bigint | StandIn | null | undefined;
  };
  /** Bytes to compare, whole or under a mask. */
  export type RawValue = { type: "bytes" | (string & {}); value: string | ReadonlyArray<number | bigint> | Uint8Array | StandIn } | { type: "masked" | (string & {}); value: {
    "value": string | ReadonlyArray<number | bigint> | Uint8Array | StandIn;
    "mask": string | ReadonlyArray<number | bigint> | Uint8Array | StandIn;
  } | StandIn } | string | ReadonlyArray<number | bigint> | Uint8Array;
  /** All that goes into one CoRIM. */
  export type Release = {
    /** The version of this format: 1. */
    "version"?: number | bigint | StandIn | null | undefined;
    /** Default values for the variables that templates use. */
    "variables"?: { [name: string]: string | number | bigint | boolean } | StandIn | null | undefined;
    /** The generation to write. */
    "target"?: "ietf" | "veraison-2608" | "veraison-2511" | "cocli-1.0" | (string & {}) | StandIn | null | undefined;
    "corim"?: string | Corim | StandIn | null | undefined;
    /** Templates, finished tags or whole CoRIMs. A path may be a pattern. */
    "comids"?: ReadonlyArray<string | Comid | RepeatedTemplate | StandIn> | string | Comid | RepeatedTemplate | StandIn | null | undefined;
    "coswids"?: ReadonlyArray<string | Coswid | StandIn> | string | Coswid | StandIn | null | undefined;
    "cots"?: ReadonlyArray<string | Cots | StandIn> | string | Cots | StandIn | null | undefined;
    "cotls"?: ReadonlyArray<string | Cotl | StandIn> | string | Cotl | StandIn | null | undefined;
    "sign"?: {
      /** The private key: a file, env:NAME or a pkcs11: URI. Without one, the CoRIM is unsigned. */
      "key"?: string | StandIn | null | undefined;
      "meta"?: string | Meta | StandIn | null | undefined;
      /** The key's certificate. */
      "cert"?: string | StandIn | null | undefined;
      "intermediates"?: ReadonlyArray<string | StandIn> | string | StandIn | null | undefined;
      /** Needed only to choose for an RSA key. */
      "alg"?: "ES256" | "ES384" | "ES512" | "EdDSA" | "PS256" | "PS384" | "PS512" | "ESP256" | "ESP384" | "ESP512" | "Ed25519" | "Ed448" | "ML-DSA-44" | "ML-DSA-65" | "ML-DSA-87" | (string & {}) | StandIn | null | undefined;
      /** The key id; the JWK's own by default. */
      "kid"?: string | StandIn | null | undefined;
      /** Whether to write CWT claims too. */
      "cwt"?: boolean | StandIn | null | undefined;
    } | StandIn | null | undefined;
  };
  /** A CoMID with the template's triples for each row. */
  export type RepeatedTemplate = {
    "template": string | Comid | StandIn;
    /** A CSV file, or variables with a range or a list each. */
    "for-each": string | { [name: string]: string | number | bigint | ReadonlyArray<string | number | bigint | boolean | StandIn> | string | number | bigint | boolean } | StandIn;
  };
  /** Anything else that is installed. */
  export type Resource = {
    "type": string | StandIn;
    "lang"?: string | StandIn | null | undefined;
    "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
  };
  /** A number that must be equal, or at least as high. */
  export type SecurityVersion = { type: "exact-value" | (string & {}); value: number | bigint | ImageFile | StandIn } | { type: "min-value" | (string & {}); value: number | bigint | ImageFile | StandIn } | { type: "uint" | (string & {}); value: number | bigint | StandIn } | number | bigint | ImageFile;
  /** Where the condition holds, the first entry whose selection matches adds its values. */
  export type SeriesTriple = {
    "condition": {
      "environment": Environment | StandIn;
      "measurements"?: ReadonlyArray<Measurement | StandIn> | Measurement | StandIn | null | undefined;
      "measurement"?: ReadonlyArray<Measurement | StandIn> | Measurement | StandIn | null | undefined;
      "authorized-by"?: ReadonlyArray<Key | StandIn> | Key | StandIn | null | undefined;
    } | StandIn;
    "series": ReadonlyArray<{
      "selection": ReadonlyArray<Measurement | StandIn> | Measurement | StandIn;
      "addition": ReadonlyArray<Measurement | StandIn> | Measurement | StandIn;
    } | StandIn> | {
      "selection": ReadonlyArray<Measurement | StandIn> | Measurement | StandIn;
      "addition": ReadonlyArray<Measurement | StandIn> | Measurement | StandIn;
    } | StandIn;
  };
  /** How long a signature holds, with both ends inside the period. */
  export type SignatureValidity = {
    "not-before"?: string | Date | StandIn | null | undefined;
    "not-after": string | StandIn;
    "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
  };
  /** A signed MCUboot image, or the key that signs it. The signer id is the hash of that public key. */
  export type SignerFile = {
    "file": string | StandIn;
    /** The image, where the file is an archive or another container. */
    "member"?: string | StandIn | null | undefined;
    /** For a key: sha-384 for P-384 and otherwise sha-256, unless given. */
    "alg"?: "sha-256" | "sha-384" | "sha-512" | number | bigint | string | (string & {}) | StandIn | null | undefined;
  };
  /** A key of the type bytes, as Arm's profiles have the signer id. */
  export type SignerId = {
    "signer-id": SignerFile | StandIn;
  };
  /** The flags of measure snp. */
  export type SnpLaunch = {
    /** The firmware that the VM starts with. */
    "ovmf": string | StandIn;
    /** The number of vCPUs. */
    "vcpus": number | bigint | string | StandIn;
    /** What launches the VM; qemu by default. */
    "vmm"?: string | StandIn | null | undefined;
    /** QEMU's CPU model, such as EPYC-Milan. */
    "vcpu-type"?: string | StandIn | null | undefined;
    /** The CPU's signature (CPUID 1, EAX), in place of its model. */
    "vcpu-sig"?: number | bigint | string | StandIn | null | undefined;
    /** The SEV features of each vCPU; 0x1 by default. */
    "guest-features"?: number | bigint | string | StandIn | null | undefined;
    /** The kernel, where QEMU runs with kernel-hashes=on. */
    "kernel"?: string | StandIn | null | undefined;
    /** The initrd that goes with the kernel. */
    "initrd"?: string | StandIn | null | undefined;
    /** The kernel's command line. */
    "append"?: string | StandIn | null | undefined;
  };
  /** Further facts about the software. */
  export type SoftwareMeta = {
    "activation-status"?: string | StandIn | null | undefined;
    "channel-type"?: string | StandIn | null | undefined;
    "colloquial-version"?: string | number | bigint | StandIn | null | undefined;
    "description"?: string | StandIn | null | undefined;
    "edition"?: string | StandIn | null | undefined;
    "entitlement-data-required"?: boolean | StandIn | null | undefined;
    "entitlement-key"?: string | StandIn | null | undefined;
    "generator"?: string | Uint8Array | StandIn | null | undefined;
    "persistent-id"?: string | StandIn | null | undefined;
    "product"?: string | StandIn | null | undefined;
    "product-family"?: string | StandIn | null | undefined;
    "revision"?: string | StandIn | null | undefined;
    "summary"?: string | StandIn | null | undefined;
    "unspsc-code"?: string | StandIn | null | undefined;
    "unspsc-version"?: string | StandIn | null | undefined;
    "lang"?: string | StandIn | null | undefined;
    "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
  };
  /** The base64 that `corim display` prints, or a tag under the name of its kind. */
  export type Tag = string | ReadonlyArray<number | bigint> | Uint8Array | {
    "coswid"?: string | Coswid | StandIn | null | undefined;
    "comid"?: string | Comid | StandIn | null | undefined;
    "cots"?: string | Cots | StandIn | null | undefined;
    "cotl"?: string | Cotl | StandIn | null | undefined;
  };
  /** Without an id, one is derived from the content. */
  export type TagIdentity = {
    "id"?: string | Uint8Array | StandIn | null | undefined;
    "version"?: number | bigint | StandIn | null | undefined;
    "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
  };
  /** The id and version of a tag. */
  export type TagReference = {
    "id": string | Uint8Array | StandIn;
    "version"?: number | bigint | StandIn | null | undefined;
    "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
  };
  /** The flags of measure tdx. */
  export type TdxLaunch = {
    /** The firmware that the TD starts with. */
    "firmware": string | StandIn;
    /** When pages are measured: by default as each is added, or with two-pass after its whole section. */
    "order"?: string | StandIn | null | undefined;
  };
  /** What the tag states. It needs at least one key. */
  export type Triples = {
    /** What evidence must match. */
    "reference-values"?: ReadonlyArray<ValueTriple | StandIn> | ValueTriple | StandIn | null | undefined;
    /** What is true of an environment that matched. */
    "endorsed-values"?: ReadonlyArray<ValueTriple | StandIn> | ValueTriple | StandIn | null | undefined;
    /** Keys that identify a device. */
    "dev-identity-keys"?: ReadonlyArray<KeyTriple | StandIn> | KeyTriple | StandIn | null | undefined;
    /** Keys that sign its evidence. */
    "attester-verification-keys"?: ReadonlyArray<KeyTriple | StandIn> | KeyTriple | StandIn | null | undefined;
    /** Which domains rely on which. */
    "dependency-triples"?: ReadonlyArray<{
      "domain-id": Environment | StandIn;
      "trustees": ReadonlyArray<Environment | StandIn> | Environment | StandIn;
    } | StandIn> | {
      "domain-id": Environment | StandIn;
      "trustees": ReadonlyArray<Environment | StandIn> | Environment | StandIn;
    } | StandIn | null | undefined;
    /** Which domains are parts of which. */
    "membership-triples"?: ReadonlyArray<{
      "domain-id": Environment | StandIn;
      "members": ReadonlyArray<Environment | StandIn> | Environment | StandIn;
    } | StandIn> | {
      "domain-id": Environment | StandIn;
      "members": ReadonlyArray<Environment | StandIn> | Environment | StandIn;
    } | StandIn | null | undefined;
    /** The CoSWIDs that describe an environment. */
    "coswid-triples"?: ReadonlyArray<{
      "environment": Environment | StandIn;
      "tag-ids": ReadonlyArray<string | Uint8Array | StandIn> | string | Uint8Array | StandIn;
    } | StandIn> | {
      "environment": Environment | StandIn;
      "tag-ids": ReadonlyArray<string | Uint8Array | StandIn> | string | Uint8Array | StandIn;
    } | StandIn | null | undefined;
    "conditional-endorsement-series"?: ReadonlyArray<SeriesTriple | StandIn> | SeriesTriple | StandIn | null | undefined;
    "conditional-endorsements"?: ReadonlyArray<ConditionalEndorsement | StandIn> | ConditionalEndorsement | StandIn | null | undefined;
    "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
    /** Profile: PSA (2021), PSA (2025) */
    "psa-swrel-triples"?: ReadonlyArray<PsaSoftwareRelation | StandIn> | PsaSoftwareRelation | StandIn | null | undefined;
  };
  /** The flags of measure uki. */
  export type UkiLaunch = {
    /** A unified kernel image with systemd's stub. */
    "file": string | StandIn;
    /** The boot phases so far, such as enter-initrd:leave-initrd; none by default. */
    "phase"?: string | StandIn | null | undefined;
    /** The PCR bank; sha-256 by default. */
    "alg"?: "sha-256" | "sha-384" | "sha-512" | number | bigint | string | (string & {}) | StandIn | null | undefined;
  };
  /** A period, with both ends inside it. */
  export type Validity = {
    "not-before"?: string | Date | StandIn | null | undefined;
    "not-after": string | Date | StandIn;
    "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
  };
  /** An environment and its measurements. */
  export type ValueTriple = {
    "environment": Environment | StandIn;
    "measurements"?: ReadonlyArray<Measurement | StandIn> | Measurement | StandIn | null | undefined;
    "measurement"?: ReadonlyArray<Measurement | StandIn> | Measurement | StandIn | null | undefined;
  };
  /** The flags of measure verity. */
  export type VerityLaunch = {
    /** The data, without its hash tree. */
    "file": string | StandIn;
    /** The salt in hex, or - for none. */
    "salt": string | number | bigint | StandIn;
    /** The bytes in a block of data; 4096 by default. */
    "data-block-size"?: number | bigint | string | StandIn | null | undefined;
    /** The bytes in a block of the hash tree; 4096 by default. */
    "hash-block-size"?: number | bigint | string | StandIn | null | undefined;
    /** The hash; sha-256 by default. */
    "alg"?: "sha-256" | "sha-384" | "sha-512" | number | bigint | string | (string & {}) | StandIn | null | undefined;
  };
  /** A version, and how to compare it. */
  export type Version = {
    "value": string | number | bigint | ImageFile | StandIn;
    "scheme"?: "multipartnumeric" | "multipartnumeric+suffix" | "alphanumeric" | "decimal" | "binary" | "semver" | number | bigint | string | (string & {}) | StandIn | null | undefined;
    "extensions"?: { [name: string]: Json } | StandIn | null | undefined;
  } | ImageFile;
}

/** Templates as the display functions return them. A value that breaks the grammar is `{cbor: …}` instead. */
export declare namespace Displayed {
  /** EAT and CWT claims that a store permits or excludes. Others go under extensions. */
  export type Claims = {
    "nonce"?: Array<string> | string;
    "ueid"?: string;
    "origination"?: string;
    "oemid"?: string;
    "security-level"?: number | bigint;
    "secure-boot"?: boolean;
    "debug-disable"?: number | bigint;
    "location"?: {
      "lat": number | bigint;
      "long": number | bigint;
      "alt"?: number | bigint;
      "accry"?: number | bigint;
      "alt-accry"?: number | bigint;
      "heading"?: number | bigint;
      "speed"?: number | bigint;
      "timestamp"?: number | bigint;
      "age"?: number | bigint;
      "extensions"?: { [name: string]: Json };
    };
    "eat-profile"?: string;
    "uptime"?: number | bigint;
    "iss"?: string;
    "sub"?: string;
    "aud"?: Array<string> | string;
    "exp"?: number | bigint;
    "nbf"?: number | bigint;
    "iat"?: number | bigint;
    "cti"?: string;
    "hwmodel"?: string;
    "hwvers"?: {
      "Version": string;
      "Scheme"?: "multipartnumeric" | "multipartnumeric+suffix" | "alphanumeric" | "decimal" | "binary" | "semver" | number | bigint | string | (string & {});
    };
    "swname"?: string;
    "swversion"?: {
      "Version": string;
      "Scheme"?: "multipartnumeric" | "multipartnumeric+suffix" | "alphanumeric" | "decimal" | "binary" | "semver" | number | bigint | string | (string & {});
    };
    "extensions"?: { [name: string]: Json };
  };
  /** What kind of thing an environment is. */
  export type Class = {
    "id"?: ClassId;
    "vendor"?: string;
    "model"?: string;
    /** Its place in a layered boot. */
    "layer"?: number | bigint;
    /** Which of several equal ones it is. */
    "index"?: number | bigint;
    "extensions"?: { [name: string]: Json };
  };
  /** int and psa.impl-id are of older generations. */
  export type ClassId = { type: "oid"; value: string } | { type: "uuid"; value: string } | { type: "bytes"; value: string } | { type: "int"; value: number | bigint } | { type: "psa.impl-id"; value: string };
  /** Reference values, endorsements and keys of hardware and firmware. */
  export type Comid = {
    /** A language tag, such as en-GB. */
    "lang"?: string;
    "tag-identity": TagIdentity;
    "entities"?: Array<ComidEntity>;
    "linked-tags"?: Array<{
      "target": string;
      "rel": "supplements" | "replaces" | number | bigint | (string & {});
      "extensions"?: { [name: string]: Json };
    }>;
    "triples": Triples;
    "extensions"?: { [name: string]: Json };
  };
  /** An organisation, and its part in this document. */
  export type ComidEntity = {
    "name": Name;
    "regid"?: string;
    "roles": Array<"tagCreator" | "creator" | "maintainer" | number | bigint | (string & {})>;
    "extensions"?: { [name: string]: Json };
  };
  /** Endorsements that apply when all the conditions match. */
  export type ConditionalEndorsement = {
    "conditions": Array<ValueTriple>;
    "endorsements": Array<ValueTriple>;
  };
  /** The manifest around the tags. */
  export type Corim = {
    /** Derived from the content unless given. */
    "corim-id": string;
    /** These come before the tags that flags or a release file name. */
    "tags": Array<Tag>;
    "dependent-rims"?: Array<Locator>;
    "profile"?: Profile;
    "validity"?: Validity;
    "entities"?: Array<CorimEntity>;
    "extensions"?: { [name: string]: Json };
    /** cocli 1.0's form of profile. */
    "profiles"?: Array<Profile>;
  };
  /** An organisation, and its part in this document. */
  export type CorimEntity = {
    "name": Name;
    "regid"?: string;
    "roles": Array<"manifestCreator" | "manifestSigner" | number | bigint | (string & {})>;
    "extensions"?: { [name: string]: Json };
  };
  /** A software product and its files, by RFC 9393. */
  export type Coswid = {
    "tag-id": string;
    /** 0 unless given. */
    "tag-version": number | bigint;
    "corpus"?: boolean;
    "patch"?: boolean;
    "supplemental"?: boolean;
    "software-name": string;
    "software-version"?: string;
    "version-scheme"?: "multipartnumeric" | "multipartnumeric+suffix" | "alphanumeric" | "decimal" | "binary" | "semver" | number | bigint | string | (string & {});
    "media"?: string;
    "software-meta"?: Array<SoftwareMeta>;
    "entity": Array<CoswidEntity>;
    "link"?: Array<Link>;
    "payload"?: Payload;
    "evidence"?: Evidence;
    "lang"?: string;
    "extensions"?: { [name: string]: Json };
  };
  /** An organisation, and its part in the software or the tag. One must be a tagCreator. */
  export type CoswidEntity = {
    "entity-name": string;
    "reg-id"?: string;
    "role": Array<"tagCreator" | "softwareCreator" | "aggregator" | "distributor" | "licensor" | "maintainer" | number | bigint | string | (string & {})>;
    "thumbprint"?: Digest;
    "lang"?: string;
    "extensions"?: { [name: string]: Json };
  };
  /** What a CoSWID must have for a store to apply to it. */
  export type CoswidPattern = {
    "tag-id"?: string;
    "tag-version"?: number | bigint;
    "corpus"?: boolean;
    "patch"?: boolean;
    "supplemental"?: boolean;
    "software-name"?: string;
    "software-version"?: string;
    "version-scheme"?: "multipartnumeric" | "multipartnumeric+suffix" | "alphanumeric" | "decimal" | "binary" | "semver" | number | bigint | string | (string & {});
    "media"?: string;
    "software-meta"?: Array<SoftwareMeta>;
    "entity": Array<CoswidEntity>;
    "link"?: Array<Link>;
    "payload"?: Payload;
    "evidence"?: Evidence;
    "lang"?: string;
    "extensions"?: { [name: string]: Json };
  };
  /** The tags that are active together, and for how long. */
  export type Cotl = {
    "tag-identity": TagIdentity;
    "tags-list": Array<TagReference>;
    "validity": Validity;
    "extensions"?: { [name: string]: Json };
  };
  export type Cots = Array<CotsStore> | CotsStore;
  export type CotsEnvironments = Array<EnvironmentGroup>;
  /** Trust anchors, with what they may be used for. */
  export type CotsStore = {
    "language"?: string;
    "tag-identity"?: TagReference;
    /** An empty list stands for all. */
    "environments": CotsEnvironments;
    /** Of cots, corim, comid, coswid, eat, key-attestation, certificate, dloa. */
    "purposes"?: Array<string>;
    "permclaims"?: Array<Claims>;
    "exclclaims"?: Array<Claims>;
    "keys": {
      "tas": Array<{
        /** 0: a certificate; 1: a TrustAnchorInfo; 2: a SubjectPublicKeyInfo. */
        "format": number | bigint;
        /** The DER. */
        "data": string;
      }>;
      /** Intermediate certificates, in DER. */
      "cas"?: Array<string>;
      "extensions"?: { [name: string]: Json };
    };
    "extensions"?: { [name: string]: Json };
  };
  /** A hash, with its algorithm. */
  export type Digest = string | [number | bigint | string, string | { [name: string]: Json }];
  /** A folder, and what is in it. */
  export type Directory = {
    /** Whether its presence shows that the software is installed. */
    "key"?: boolean;
    "location"?: string;
    "fs-name": string;
    "root"?: string;
    "path-elements"?: {
      "directory"?: Array<Directory>;
      "file"?: Array<File>;
      "extensions"?: { [name: string]: Json };
    };
    "lang"?: string;
    "extensions"?: { [name: string]: Json };
  };
  /** What is measured. It needs one of the three. */
  export type Environment = {
    "class"?: Class;
    "instance"?: Instance;
    "group"?: { type: "uuid"; value: string } | { type: "bytes"; value: string };
    "extensions"?: { [name: string]: Json };
  };
  /** What a store's anchors may vouch for. */
  export type EnvironmentGroup = {
    "environment"?: Environment;
    "swidtag"?: CoswidPattern;
    /** A name that verifiers know the store by. */
    "namedtastore"?: string;
    "extensions"?: { [name: string]: Json };
  };
  /** What was found on a device. */
  export type Evidence = {
    "directory"?: Array<Directory>;
    "file"?: Array<File>;
    "process"?: Array<Process>;
    "resource"?: Array<Resource>;
    "date"?: string;
    "device-id"?: string;
    "location"?: string;
    "lang"?: string;
    "extensions"?: { [name: string]: Json };
    /** A folder, tar or zip archive to list and hash, or a checksum list such as SHA256SUMS. */
    "from"?: string;
    /** Patterns for what to leave out of it. */
    "exclude"?: Array<string>;
    /** sha-256 unless given. */
    "alg"?: "sha-256" | "sha-384" | "sha-512" | number | bigint | string | (string & {});
    "fpt-version"?: "1" | number | bigint | (string & {});
    "fpt-type"?: "0" | "ordinary" | number | bigint | (string & {});
  };
  /** A file of the software. */
  export type File = {
    /** Whether its presence shows that the software is installed. */
    "key"?: boolean;
    "location"?: string;
    "fs-name": string;
    "root"?: string;
    "size"?: number | bigint;
    "file-version"?: string;
    "hash"?: Digest;
    "lang"?: string;
    "extensions"?: { [name: string]: Json };
  };
  /** Operational states. One that is left out is unknown. */
  export type Flags = {
    "is-configured"?: boolean;
    "is-secure"?: boolean;
    "is-recovery"?: boolean;
    "is-debug"?: boolean;
    "is-replay-protected"?: boolean;
    "is-integrity-protected"?: boolean;
    "is-runtime-meas"?: boolean;
    "is-immutable"?: boolean;
    "is-tcb"?: boolean;
    "is-confidentiality-protected"?: boolean;
    "is-runtime-updatable"?: boolean;
    "extensions"?: { [name: string]: Json };
  };
  /** What identifies one device. */
  export type Instance = { type: "ueid"; value: string } | { type: "uuid"; value: string } | { type: "pkix-base64-key"; value: string } | { type: "pkix-base64-cert"; value: string } | { type: "thumbprint"; value: Digest } | { type: "cose-key"; value: string } | { type: "cert-thumbprint"; value: Digest } | { type: "bytes"; value: string } | { type: "pkix-asn1der-cert"; value: string };
  /** One register, under its name. */
  export type IntegrityRegister = {
    /** uint or text. */
    "key-type": string;
    /** The id, where it is not the name: register 5 and register "5" cannot both be named 5. */
    "key"?: string;
    "value": Array<Digest>;
  };
  /** Bytes, perhaps under a mask. */
  export type IntelBits = string | { type: "bytes"; value: string } | { type: "tagged-bytes"; value: string } | { type: "masked"; value: {
    "value": string;
    "mask": string;
  } } | { type: "octets"; value: Array<number | bigint> };
  /** Digests, or a set that a digest is or is not in. */
  export type IntelDigests = { type: "digest"; value: Array<Digest> | Digest } | { type: "digest-expression"; value: {
    "set-operator": "member" | "non_member" | "subset" | "superset" | "disjoint" | number | bigint | (string & {});
    "set-digest": Array<Digest>;
  } };
  /** A number or bytes. */
  export type IntelId = { type: "uint"; value: number | bigint } | number | bigint | { type: "bytes"; value: string };
  /** A number, or a condition on one. */
  export type IntelNumber = { type: "uint"; value: number | bigint } | number | bigint | { type: "numeric-expression"; value: {
    "numeric-operator": "equal" | "greater_than" | "greater_or_equal" | "less_than" | "less_or_equal" | number | bigint | (string & {});
    "numeric-type": IntelOperand;
  } } | { type: "exact-value"; value: number | bigint } | { type: "min-value"; value: number | bigint } | { type: "range"; value: Range };
  /** The number that a condition compares with. */
  export type IntelOperand = { type: "uint"; value: number | bigint } | number | bigint | { type: "int"; value: number | bigint } | { type: "float"; value: number | bigint };
  /** Texts, or a set that a text is or is not in. */
  export type IntelTexts = { type: "string"; value: Array<string> } | { type: "string-expression"; value: {
    "set-operator": "member" | "non_member" | "subset" | "superset" | "disjoint" | number | bigint | (string & {});
    "set-string": Array<string>;
  } };
  /** A public key, a certificate, or what identifies one. */
  export type Key = { type: "pkix-base64-key"; value: string } | { type: "pkix-base64-cert"; value: string } | { type: "thumbprint"; value: Digest } | { type: "cose-key"; value: string } | { type: "cert-thumbprint"; value: Digest } | { type: "bytes"; value: string } | { type: "pkix-asn1der-cert"; value: string } | { type: "pkix-base64-cert-path"; value: string } | { type: "cert-path-thumbprint"; value: Digest };
  /** A public key in base64 or PEM, and its certificates. */
  export type KeyOfCocli10 = {
    "key": string;
    "chain"?: Array<string>;
    "extensions"?: { [name: string]: Json };
  };
  /** An environment and its keys. */
  export type KeyTriple = {
    "environment": Environment;
    "verification-keys": Array<Key | KeyOfCocli10>;
    "conditions"?: {
      "mkey"?: MeasurementKey;
      "authorized-by"?: Array<Key>;
      "extensions"?: { [name: string]: Json };
    };
  };
  /** Another tag or resource, and how it relates to this one. */
  export type Link = {
    "artifact"?: string;
    "href": string;
    "media"?: string;
    "ownership"?: "abandon" | "private" | "shared" | number | bigint | string | (string & {});
    "rel": "ancestor" | "component" | "feature" | "installationmedia" | "packageinstaller" | "parent" | "patches" | "requires" | "see-also" | "supersedes" | "supplemental" | number | bigint | string | (string & {});
    "media-type"?: string;
    "use"?: "optional" | "required" | "recommended" | number | bigint | string | (string & {});
    "lang"?: string;
    "extensions"?: { [name: string]: Json };
  };
  /** Where another CoRIM is. corimkit never fetches it. */
  export type Locator = {
    "href": Array<string> | string;
    "thumbprint"?: Array<Digest> | Digest;
    "extensions"?: { [name: string]: Json };
  };
  /** One measured thing. */
  export type Measurement = {
    "key"?: MeasurementKey;
    "value": MeasurementValues;
    /** Who must have stated the value. */
    "authorized-by"?: Array<Key>;
    "extensions"?: { [name: string]: Json };
  };
  /** Which part of the environment is measured. The last two types are of older generations. */
  export type MeasurementKey = { type: "oid"; value: string } | { type: "uuid"; value: string } | { type: "uint"; value: number | bigint } | number | bigint | { type: "string"; value: string } | string | { type: "psa.refval-id"; value: {
    "label"?: string;
    "version"?: string;
    "signer-id": string;
    "extensions"?: { [name: string]: Json };
  } } | { type: "cca.platform-config-id"; value: string };
  /** What is expected. It needs at least one key. */
  export type MeasurementValues = {
    "version"?: Version;
    "svn"?: SecurityVersion;
    "digests"?: Array<Digest>;
    "flags"?: Flags;
    "raw-value"?: RawValue;
    /** The older way to mask raw-value. */
    "raw-value-mask"?: string;
    "mac-addr"?: string;
    "ip-addr"?: string;
    "serial-number"?: string;
    "ueid"?: string;
    "uuid"?: string;
    "name"?: string;
    "cryptokeys"?: Array<Key>;
    "integrity-registers"?: { [name: string]: IntegrityRegister };
    "int-range"?: { type: "rawIntInteger"; value: number | bigint } | number | bigint | { type: "rawIntRange"; value: Range };
    /** A PSA certificate number: 13 digits, " - " and 5 digits. */
    "psa-cert-num"?: string;
    "extensions"?: { [name: string]: Json };
    /** cocli 1.0's form of flags. */
    "op-flags"?: Array<"notConfigured" | "notSecure" | "recovery" | "debug" | (string & {})>;
    /** Profile: Intel */
    "teevendor"?: string;
    /** Profile: Intel */
    "teemodel"?: string;
    /** Profile: Intel */
    "tcbdate"?: string;
    /** Profile: Intel */
    "isvsvn"?: IntelNumber;
    /** Profile: Intel */
    "instanceid"?: IntelId;
    /** Profile: Intel */
    "pceid"?: string | { type: "string"; value: string } | string | { type: "uint"; value: number | bigint } | number | bigint;
    /** Profile: Intel */
    "miscselect"?: IntelBits;
    /** Profile: Intel */
    "attributes"?: IntelBits;
    /** Profile: Intel */
    "mrtee"?: IntelDigests;
    /** Profile: Intel */
    "mrsigner"?: IntelDigests;
    /** Profile: Intel */
    "isvprodid"?: IntelId;
    /** Profile: Intel */
    "tcbevalnum"?: IntelNumber;
    /** Profile: Intel */
    "tcbstatus"?: IntelTexts;
    /** Profile: Intel */
    "advisoryids"?: IntelTexts;
    /** Profile: Intel */
    "epoch"?: string;
    /** Profile: Intel */
    "teecryptokeys"?: Array<Key>;
    /** Profile: Intel */
    "platforminstanceid"?: string;
    /** Profile: Intel */
    "tcbcompsvn"?: Array<IntelNumber>;
    /** Profile: OCP S.A.F.E. */
    "ocp-safe-sfr"?: OcpReport;
  };
  /** Who signs a CoRIM, and how long the signature holds. */
  export type Meta = {
    "signer": {
      "name": Name;
      "uri"?: string;
      "extensions"?: { [name: string]: Json };
    };
    "validity"?: SignatureValidity;
    "extensions"?: { [name: string]: Json };
  };
  /** Text, which cocli also takes as {type: string, value: …}. */
  export type Name = string;
  /** What was reviewed. */
  export type OcpFirmwareIdentifier = {
    "fw-version"?: Version;
    "fw-file-digests"?: Array<Digest>;
    "repo-tag"?: string;
    "src-manifest"?: {
      "manifest-digest": Array<Digest>;
      "manifest": Array<{
        "filename": string;
        "file-hash": Array<Digest>;
        "extensions"?: { [name: string]: Json };
      }>;
      "extensions"?: { [name: string]: Json };
    };
    "extensions"?: { [name: string]: Json };
  };
  /** One finding of the review. */
  export type OcpIssue = {
    "title": string;
    "description": string;
    "assessment": {
      "cvss-score": string;
      "cvss-vector": string;
      "cvss-version"?: string;
      "extensions"?: { [name: string]: Json };
    };
    "cwe"?: string;
    "cve"?: string;
    "extensions"?: { [name: string]: Json };
  };
  /** The short-form report of an OCP S.A.F.E. review. */
  export type OcpReport = {
    "review-framework-version": string;
    "report-version": string;
    "completion-date": string;
    "scope-number": number | bigint;
    "fw-identifiers"?: Array<OcpFirmwareIdentifier>;
    "issues"?: Array<OcpIssue>;
    "solid-version"?: string;
    "extensions"?: { [name: string]: Json };
  };
  /** What the software consists of. */
  export type Payload = {
    "directory"?: Array<Directory>;
    "file"?: Array<File>;
    "process"?: Array<Process>;
    "resource"?: Array<Resource>;
    "lang"?: string;
    "extensions"?: { [name: string]: Json };
    /** A folder, tar or zip archive to list and hash, or a checksum list such as SHA256SUMS. */
    "from"?: string;
    /** Patterns for what to leave out of it. */
    "exclude"?: Array<string>;
    /** sha-256 unless given. */
    "alg"?: "sha-256" | "sha-384" | "sha-512" | number | bigint | string | (string & {});
    "fpt-version"?: "1" | number | bigint | (string & {});
    "fpt-type"?: "0" | "ordinary" | number | bigint | (string & {});
  };
  /** A running program. */
  export type Process = {
    "process-name": string;
    "pid"?: number | bigint;
    "lang"?: string;
    "extensions"?: { [name: string]: Json };
  };
  /** A URI, or an OID with dots. */
  export type Profile = string | { type: "uri"; value: string } | { type: "oid"; value: string };
  /** That one software component updates or patches another. */
  export type PsaSoftwareRelation = {
    "environment": Environment;
    "relation": {
      "new": Measurement;
      "rel": {
        "type": "updates" | "patches" | number | bigint | (string & {});
        "security-critical": boolean;
      };
      "old": Measurement;
    };
  };
  /** An end that is left out is open. */
  export type Range = {
    "min": number | bigint;
    "max": number | bigint;
  };
  /** Bytes to compare, whole or under a mask. */
  export type RawValue = { type: "bytes"; value: string } | { type: "masked"; value: {
    "value": string;
    "mask": string;
  } } | string;
  /** Anything else that is installed. */
  export type Resource = {
    "type": string;
    "lang"?: string;
    "extensions"?: { [name: string]: Json };
  };
  /** A number that must be equal, or at least as high. */
  export type SecurityVersion = { type: "exact-value"; value: number | bigint } | { type: "min-value"; value: number | bigint } | { type: "uint"; value: number | bigint } | number | bigint;
  /** Where the condition holds, the first entry whose selection matches adds its values. */
  export type SeriesTriple = {
    "condition": {
      "environment": Environment;
      "measurements": Array<Measurement>;
      "authorized-by"?: Array<Key>;
    };
    "series": Array<{
      "selection": Array<Measurement>;
      "addition": Array<Measurement>;
    }>;
  };
  /** How long a signature holds, with both ends inside the period. */
  export type SignatureValidity = {
    "not-before"?: string;
    "not-after": string;
    "extensions"?: { [name: string]: Json };
  };
  /** Further facts about the software. */
  export type SoftwareMeta = {
    "activation-status"?: string;
    "channel-type"?: string;
    "colloquial-version"?: string;
    "description"?: string;
    "edition"?: string;
    "entitlement-data-required"?: boolean;
    "entitlement-key"?: string;
    "generator"?: string;
    "persistent-id"?: string;
    "product"?: string;
    "product-family"?: string;
    "revision"?: string;
    "summary"?: string;
    "unspsc-code"?: string;
    "unspsc-version"?: string;
    "lang"?: string;
    "extensions"?: { [name: string]: Json };
  };
  /** The base64 that `corim display` prints, or a tag under the name of its kind. */
  export type Tag = string;
  /** Without an id, one is derived from the content. */
  export type TagIdentity = {
    "id": string;
    "version"?: number | bigint;
    "extensions"?: { [name: string]: Json };
  };
  /** The id and version of a tag. */
  export type TagReference = {
    "id": string;
    "version"?: number | bigint;
    "extensions"?: { [name: string]: Json };
  };
  /** What the tag states. It needs at least one key. */
  export type Triples = {
    /** What evidence must match. */
    "reference-values"?: Array<ValueTriple>;
    /** What is true of an environment that matched. */
    "endorsed-values"?: Array<ValueTriple>;
    /** Keys that identify a device. */
    "dev-identity-keys"?: Array<KeyTriple>;
    /** Keys that sign its evidence. */
    "attester-verification-keys"?: Array<KeyTriple>;
    /** Which domains rely on which. */
    "dependency-triples"?: Array<{
      "domain-id": Environment;
      "trustees": Array<Environment>;
    }>;
    /** Which domains are parts of which. */
    "membership-triples"?: Array<{
      "domain-id": Environment;
      "members": Array<Environment>;
    }>;
    /** The CoSWIDs that describe an environment. */
    "coswid-triples"?: Array<{
      "environment": Environment;
      "tag-ids": Array<string>;
    }>;
    "conditional-endorsement-series"?: Array<SeriesTriple>;
    "conditional-endorsements"?: Array<ConditionalEndorsement>;
    "extensions"?: { [name: string]: Json };
    /** Profile: PSA (2021), PSA (2025) */
    "psa-swrel-triples"?: Array<PsaSoftwareRelation>;
  };
  /** A period, with both ends inside it. */
  export type Validity = {
    "not-before"?: string;
    "not-after": string;
    "extensions"?: { [name: string]: Json };
  };
  /** An environment and its measurements. */
  export type ValueTriple = {
    "environment": Environment;
    "measurements": Array<Measurement>;
  };
  /** A version, and how to compare it. */
  export type Version = {
    "value": string;
    "scheme"?: "multipartnumeric" | "multipartnumeric+suffix" | "alphanumeric" | "decimal" | "binary" | "semver" | number | bigint | string | (string & {});
    "extensions"?: { [name: string]: Json };
  };
}
