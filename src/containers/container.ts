import type { Extent, Source } from "./source.js";

/** A row of the table of containers. */
export interface Container<Name extends string = string> {
  readonly name: Name;
  /** With its article, such as "an ELF file". */
  readonly description: string;
  /** `head` has the first HEAD_SIZE bytes or more, if the file has as many. */
  recognises(head: Uint8Array): boolean;
  /** Throws InvalidFormat. */
  read(source: Source): Image;
}

/** A digest that a file carries of itself. It covers the bytes of `Image.ordinary`. */
export interface StoredDigest {
  /** Missing for one that cannot be computed here. */
  readonly algorithm?: "sha-1" | "sha-256" | "sha-384" | "sha-512";
  /** How the file names the algorithm. */
  readonly identifier: string;
  /** In hex. */
  readonly digest: string;
}

/** What a fingerprint covers, in order; or, as text, why this file has no such fingerprint. */
export type Coverage = readonly Extent[] | string;

/** What the headers of a well-formed file say about measuring it. */
export interface Image {
  /** Of version 2 and type `ordinary`, unless the image is compressed. */
  readonly ordinary: Coverage;
  /** Whether the stored digest may be of a plain text that the file does not hold. */
  readonly encrypted?: boolean;
  /**
   * Only for a compressed image: the digest that it carries of its installed form, which is version 2.
   * As text, why it has no usable one.
   */
  readonly installed?: Required<StoredDigest> | string;
  loaded?(): Coverage;
  storedDigests?(): StoredDigest[];
  buildId?(): string | undefined;
}
