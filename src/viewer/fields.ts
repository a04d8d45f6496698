// All that the inspector asks for. A field has the name of its option in `reportManifest`, and shows the flag
// of `corimkit report`, since messages name that.
import { signatureAlgorithms } from "../signing/keys/algorithms.js";
import { crlPolicies } from "../signing/trust/options.js";

export interface FormField {
  readonly label: string;
  readonly flag?: string;
  readonly takes: "file" | "files" | "text" | "switch" | readonly string[];
  /** For text, what an empty field means. */
  readonly hint?: string;
}

export const fields = {
  manifest: { label: "Manifest", takes: "file" },
  key: { label: "Signer's key", flag: "key", takes: "file" },
  trustAnchors: { label: "Trust anchors", flag: "trust-anchors", takes: "files" },
  crls: { label: "Revocation lists", flag: "crl", takes: "files" },
  at: { label: "Judge dates at", flag: "at", takes: "text", hint: "now, or such as 2025-06-01" },
  intermediates: { label: "Intermediate CAs", flag: "intermediates", takes: "files" },
  timestampAnchors: { label: "Time-stamp roots", flag: "timestamp-anchors", takes: "files" },
  payload: { label: "Detached payload", flag: "payload", takes: "file" },
  signature: { label: "Detached signature", flag: "signature", takes: "file" },
  signer: { label: "Required signer", flag: "signer", takes: "text", hint: "any" },
  minSigners: { label: "Fewest signers", flag: "min-signers", takes: "text", hint: "1" },
  storeName: { label: "CoTS store", flag: "store-name", takes: "text", hint: "none by name" },
  crlPolicy: { label: "Missing CRL", flag: "crl-policy", takes: crlPolicies },
  alg: { label: "Algorithm", flag: "alg", takes: signatureAlgorithms },
  allowExpired: { label: "Accept if expired", flag: "allow-expired", takes: "switch" },
  against: { label: "Earlier manifest", flag: "against", takes: "file" },
  evidence: { label: "Evidence", flag: "evidence", takes: "file" },
  log: { label: "Event log", flag: "log", takes: "file" },
  attesterAnchors: { label: "Vendor's roots", flag: "attester-anchors", takes: "files" },
  attesterCerts: { label: "Device's certificates", flag: "attester-certs", takes: "files" },
  attesterKey: { label: "Attestation key", flag: "attester-key", takes: "file" },
  nonce: { label: "Challenge", flag: "nonce", takes: "text", hint: "any, or the nonce in hex" },
  unverifiedEvidence: {
    label: "Accept without proof of origin",
    flag: "unverified-evidence",
    takes: "switch",
  },
  corims: { label: "Further manifests", flag: "corim", takes: "files" },
  complete: { label: "Require every reference value", flag: "complete", takes: "switch" },
  baseRules: { label: "Use only the base rules", flag: "base-rules", takes: "switch" },
  files: { label: "Files to look for in the manifest", takes: "files" },
} as const satisfies Record<string, FormField>;

export type FieldName = keyof typeof fields;
export type Slot = {
  [Name in FieldName]: (typeof fields)[Name]["takes"] extends "file" | "files" ? Name : never;
}[FieldName];
export type Setting = Exclude<FieldName, Slot>;

export function isSlot(name: FieldName): name is Slot {
  return fields[name].takes === "file" || fields[name].takes === "files";
}

export interface Group {
  readonly title: string;
  readonly names: readonly FieldName[];
}

/** Every field but the manifest. */
export const groups: readonly Group[] = [
  { title: "Verify the signature", names: ["key", "trustAnchors", "crls", "at"] },
  { title: "Compare", names: ["against"] },
  {
    title: "Appraise evidence",
    names: [
      "evidence",
      "log",
      "attesterAnchors",
      "attesterCerts",
      "attesterKey",
      "corims",
      "nonce",
      "unverifiedEvidence",
      "complete",
      "baseRules",
    ],
  },
  { title: "Check files", names: ["files"] },
  {
    title: "More on trust",
    names: [
      "intermediates",
      "timestampAnchors",
      "payload",
      "signature",
      "signer",
      "minSigners",
      "storeName",
      "crlPolicy",
      "alg",
      "allowExpired",
    ],
  },
];
