import type { HashName } from "../core/crypto.js";
import type { Finding } from "../core/findings.js";
import type { Way } from "../core/measuring-choices.js";
import type { PlacedRun } from "./placed.js";
import type { Extent, Source } from "./source.js";

/** Takes a warning or a notice. An error is thrown: as InvalidFormat if the file is damaged, else as CorimkitError. */
export type Note = (finding: Finding) => void;

/** A row of the table of containers. It has only the readers that apply to its kind. */
export interface Container<Name extends string = string> {
  readonly name: Name;
  /** With its article, such as "an ELF file". */
  readonly description: string;
  /** `head` has the first HEAD_SIZE bytes or more. A container that must look further does so only if it gets `source`. */
  recognises(head: Uint8Array, source?: Source): boolean;
  /** Whether it only carries an image to a flash programmer, so that no device measures its own bytes. */
  readonly transport?: boolean;
  /** The way of measuring that belongs to this kind. */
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
  /** The image where `gap-fill` is given, if that is another one. */
  filled?(): Memory;
}

export interface ContainerMember extends ContainerPart {
  /** Only for a name that is not UTF-8. */
  readonly nameBytes?: Uint8Array;
  /** Whether it answers to a name other than its own. */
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
  /** Such as "its CRC-32", and where that is in the file. */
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
