import type { Candidate } from "../../containers/measure/candidates.js";
import type { EvidenceSection, InspectedEvent } from "../../evidence/summary.js";
import type { Target } from "../../formats/generations/targets.js";
import type { Json } from "../../schema/schema.js";

/** What a file is, and what it holds. No signature has been checked. */
export interface Inspection {
  /** Such as `signed-corim`, `comid`, `uswid`, `comid-template` or `certificate`. More may come. */
  kind: string;
  /** The same in words. */
  description: string;
  /** Of a CoRIM or a CoMID. Missing where the file mixes the forms of several. */
  generation?: Target;
  id?: string;
  profiles?: string[];
  /** What the protected header calls the signer. */
  signer?: string;
  signatures?: InspectedSignature[];
  /** What each time stamp says of itself. One that cannot be read has no `time`, which is in RFC 3339. */
  timestamps?: { time?: string; authority?: string }[];
  validity?: InspectedPeriod[];
  meta?: Json;
  /** The CoRIM's template, without its tags. */
  corim?: Json;
  /** The tags inside, or the one that the file is. */
  tags?: InspectedTag[];
  /** What a message of a protocol holds. */
  message?: Json;
  /** What a device reports for a firmware image. The digest is in hex. */
  measurement?: { algorithm: string; digest: string };
  /** Of a firmware container or an archive: its segments, sections, regions or members. */
  parts?: InspectedPart[];
  /** The ways in which such a file can be measured, each with its digest. */
  candidates?: Candidate[];
  /** Of evidence: its parts in plain words. */
  sections?: EvidenceSection[];
  /** Of an event log. */
  events?: InspectedEvent[];
  /** With `diag`, and for CBOR that has no template. */
  diagnostic?: string;
}

export interface InspectedPart {
  name: string;
  /** In the file. Missing where the bytes are encoded or compressed. */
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
  /** Such as "the signature". */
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
