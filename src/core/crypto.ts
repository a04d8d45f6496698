export type HashName = "sha-1" | "sha-256" | "sha-384" | "sha-512";

/** A public key, as `parsePublicKey` makes it. */
export interface PublicKey {
  /** Its SubjectPublicKeyInfo. */
  readonly spki: Uint8Array;
  /** Such as `ec`, `rsa`, `rsa-pss`, `ed25519` or `ml-dsa-65`. */
  readonly type: string;
  /** The subjectPublicKey: a point, or an RSAPublicKey. */
  readonly value: Uint8Array;
  readonly curve?: string;
  /** Of an RSA modulus. */
  readonly bits?: number;
  /** An RSA-PSS key may be bound to these hashes, and to a salt of at least this length. */
  readonly pss?: PssParameters;
}

export interface PssParameters {
  readonly hash: string;
  readonly maskHash: string;
  readonly saltLength: number;
}

/** Only the adapter that read it can use it. */
export interface PrivateKey {
  /** Of its public half. */
  readonly spki: Uint8Array;
}

export type PrivateKeySource =
  | { readonly der: Uint8Array; readonly passphrase?: string }
  | { readonly pem: string; readonly passphrase: string }
  | { readonly jwk: Record<string, unknown>; readonly algorithm: string };

export type MlDsaName = "ML-DSA-44" | "ML-DSA-65" | "ML-DSA-87";

/** How a signature was made. Hashes are named as in WebCrypto, such as SHA-256. */
export type Scheme =
  | { readonly name: "ECDSA" | "DSA"; readonly hash: string; readonly encoding: "der" | "ieee-p1363" }
  | { readonly name: "EdDSA" }
  | { readonly name: "ML-DSA"; readonly set: MlDsaName }
  | { readonly name: "RSASSA-PKCS1-v1_5"; readonly hash: string }
  | {
      readonly name: "RSA-PSS";
      readonly hash: string;
      readonly maskHash: string;
      readonly saltLength: number | "any";
    };

/** The cryptography that the layers below the line need. Node and WebCrypto each have an adapter. */
export interface Crypto {
  /** Of the parts, one after another. */
  digest(hash: HashName, ...parts: Uint8Array[]): Uint8Array;
  /** For data that comes in pieces. MD5 is only for the checksums in a FIT image. */
  startDigest(hash: HashName | "md5"): { update(bytes: Uint8Array): unknown; digest(): Uint8Array };
  /** The key must be of the scheme's type. If the platform lacks the scheme, this throws `unsupported`. */
  verify(scheme: Scheme, key: PublicKey, data: Uint8Array, signature: Uint8Array): Promise<boolean>;
  /**
   * The key as the platform understands it, or nothing if it is damaged, such as a point that is not on its curve.
   * A platform that cannot tell at once leaves this out, and refuses such a key in `verify`.
   */
  readPublicKey?(spki: Uint8Array): Pick<PublicKey, "spki" | "type" | "curve"> | undefined;
  /** Nothing, where the key is damaged or the passphrase is wrong. Only Node reads private keys. */
  readPrivateKey?(source: PrivateKeySource): Promise<PrivateKey | undefined>;
  /** The private keys, as PKCS #8, and the certificates of a PKCS #12 file. Only Node reads these. */
  openPkcs12?(
    file: string,
    der: Uint8Array,
    passphrase: () => Promise<string | undefined>,
  ): Promise<{ keys: Uint8Array[]; certificates: Uint8Array[] }>;
}
