import type { Candidate } from "../../containers/measure/candidates.js";
import type { EvidenceSection, InspectedEvent } from "../../evidence/summary.js";
import type { Target } from "../../formats/generations/targets.js";
import type { Json } from "../../schema/schema.js";

/** What a file is, and what it holds. No signature has been checked. */
export interface Inspection {
  /**
   * The kind of file, such as `signed-corim`, `comid`, `uswid`, `comid-template` or `certificate`. Later releases may
   * add more kinds.
   */
  kind: string;
  /** The kind of file, in readable words. */
  description: string;
  /** The generation of a CoRIM or CoMID. Missing if the file mixes the forms of several generations. */
  generation?: Target;
  id?: string;
  profiles?: string[];
  /** What the protected header calls the signer. */
  signer?: string;
  signatures?: InspectedSignature[];
  /**
   * What each time stamp claims; it is not verified. `time` is in RFC 3339, and is missing if the stamp cannot be read.
   */
  timestamps?: { time?: string; authority?: string }[];
  validity?: InspectedPeriod[];
  meta?: Json;
  /** The CoRIM's template, without its tags. */
  corim?: Json;
  /** The tags in the file. If the file is a single tag, that tag. */
  tags?: InspectedTag[];
  /** The content of a protocol message, such as a SWIMA message. */
  message?: Json;
  /** What a device reports for a firmware image. The digest is in hex. */
  measurement?: { algorithm: string; digest: string };
  /** The segments, sections, regions or members of a firmware container or an archive. */
  parts?: InspectedPart[];
  /** The ways in which such a file can be measured, each with its digest. */
  candidates?: Candidate[];
  /** For evidence: its parts, with readable names and values. */
  sections?: EvidenceSection[];
  /** For an event log: its entries. */
  events?: InspectedEvent[];
  /** The file in CBOR diagnostic notation. Present with the option `diag`, and for CBOR that has no template. */
  diagnostic?: string;
}

export interface InspectedPart {
  name: string;
  /** The part's offset in the file. Missing if its bytes are encoded or compressed there. */
  offset?: number;
  size: number;
  /** Where it is loaded, in hex. For a PE section it is relative to the image's base. */
  address?: string;
}

export interface InspectedSignature {
  algorithm?: string;
  /** In hex. */
  keyId?: string;
  /** The subjects in x5chain or X509Data. */
  certificates?: string[];
}

export interface InspectedPeriod {
  /** What the period applies to, such as "the signature". */
  of: string;
  notBefore?: string;
  notAfter?: string;
  state: "current" | "expired" | "not-yet-valid";
}

export interface InspectedTag {
  kind: "comid" | "coswid" | "cots" | "cotl" | "unknown";
  id?: string;
  template: Json;
}
