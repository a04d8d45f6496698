import type { HashName } from "../core/crypto.js";
import type { Finding } from "../core/findings.js";
import type { Way } from "../core/measuring-choices.js";
import type { PlacedRun } from "./placed.js";
import type { Extent, Source } from "./source.js";

/**
 * Receives warnings and notices. Errors are thrown: InvalidFormat for a damaged file, and CorimkitError for the rest.
 */
export type Note = (finding: Finding) => void;

/** A row of the table of containers. It has only the readers that apply to its kind. */
export interface Container<Name extends string = string> {
  readonly name: Name;
  /** With its article, such as "an ELF file". */
  readonly description: string;
  /**
   * `head` has the first HEAD_SIZE bytes or more. If that is not enough to tell, it may read on in `source`, where
   * given.
   */
  recognises(head: Uint8Array, source?: Source): boolean;
  /** Whether it only carries an image to a flash programmer, so that no device measures its own bytes. */
  readonly transport?: boolean;
  /** For an executable format: its own way of measuring, and the reader of its headers. */
  readonly program?: { readonly way: Way; read(source: Source): Image };
  /** What it puts into memory, for the way `flat`. */
  memory?(source: Source, note: Note): Memory;
  members?(source: Source, note: Note): ContainerMember[];
  /** Whether its members are the files of a folder. */
  readonly archive?: boolean;
  /** What `inspect` shows, where that is neither its members nor its memory. */
  parts?(source: Source): ContainerPart[];
}

export interface ContainerPart {
  readonly name: string;
  /** The part's offset in the file. Missing if its bytes are encoded or compressed there. */
  readonly offset?: number;
  readonly size: number;
  /** Where it is loaded. */
  readonly address?: bigint;
}

export interface Memory {
  /** The lowest address. */
  readonly base: bigint;
  /** Sorted, and without overlaps. Each starts at its distance from `base`. */
  readonly runs: readonly PlacedRun[];
  /** From the lowest address to the highest. */
  readonly size: number;
  /** What the runs' offsets point into. */
  readonly data: Source;
  /** The image to use when `gap-fill` is given, for a format where that covers other addresses. */
  filled?(): Memory;
}

export interface ContainerMember extends ContainerPart {
  /** Only for a name that is not UTF-8. */
  readonly nameBytes?: Uint8Array;
  /** Whether `name` is another spelling of its name. */
  isCalled?(name: string): boolean;
  /** Members are read fastest in this order. Hard links to one file have the same number, and the same `open`. */
  readonly order: number;
  open(note: Note): { source: Source; checksums?: Checksum[] };
}

/** What a container says that the bytes of a member hash to. */
export interface Checksum {
  readonly algorithm: ChecksumName;
  /** In hex. */
  readonly value: string;
  /** For messages: what the checksum is called, such as "its CRC-32", and its offset in the file. */
  readonly what: string;
  readonly at: number;
}

export type ChecksumName = HashName | "md5" | "crc32" | "crc16";

/** A digest that a file carries of itself. It covers the bytes of `Image.ordinary`. */
export interface StoredDigest {
  /** Missing for one that cannot be computed here. */
  readonly algorithm?: HashName;
  /** How the file names the algorithm. */
  readonly identifier: string;
  /** In hex. */
  readonly digest: string;
}

/** What a fingerprint covers, in order; or, as text, why this file has no such fingerprint. */
export type Coverage = readonly Extent[] | string;

/** What the headers of a well-formed file say about measuring it. */
export interface Image {
  /** The bytes that the format's own way of measuring covers. For a compressed image, `installed` counts instead. */
  readonly ordinary: Coverage;
  /**
   * Whether the image is marked as encrypted. Its stored digest is then of the plain text, which the file may not hold.
   */
  readonly encrypted?: boolean;
  /**
   * Only for a compressed image: the digest that it states for its installed form, or as text, why it has no usable
   * one.
   */
  readonly installed?: Required<StoredDigest> | string;
  loaded?(): Coverage;
  storedDigests?(): StoredDigest[];
  buildId?(): string | undefined;
}
