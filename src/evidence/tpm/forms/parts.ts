import { CorimkitError } from "../../../core/findings.js";
import type { Environment } from "../../../formats/comid/environment.js";
import { Cursor } from "../../cursor.js";
import type { EvidenceInput } from "../../format.js";
import { type Attest, readAttest } from "../attest.js";
import type { Pcr } from "../pcrs.js";
import type { QuoteSignature } from "../signature.js";

/** What a file holds of a quote. Nothing in it has been checked against the message yet. */
export interface QuoteParts {
  readonly attest: Attest;
  readonly signature?: QuoteSignature;
  readonly pcrs?: readonly Pcr[];
  /** The SubjectPublicKeyInfo of the key that the file says has signed it. Anyone can write this. */
  readonly publicKey?: Uint8Array;
  /** The machine that it claims to be from. */
  readonly instance?: Environment["instance"];
  /** What else the file holds, which is not judged. */
  readonly others?: readonly string[];
}

/** One way in which tools hand over a quote. */
export interface QuoteForm {
  /** The rest of the description "a TPM 2.0 quote, ...". */
  readonly origin: string;
  recognises(input: EvidenceInput): boolean;
  /** Throws where the file is damaged. */
  read(input: EvidenceInput): QuoteParts;
}

/** Reads a structure that is a field of a file. Findings name the field, since an offset would not be the file's. */
export function readField<T>(bytes: Uint8Array, file: string, path: string, read: (cursor: Cursor) => T): T {
  try {
    const cursor = new Cursor({ file, bytes }, "big");
    const result = read(cursor);
    cursor.end("the structure");
    return result;
  } catch (error) {
    if (!(error instanceof CorimkitError)) throw error;
    throw new CorimkitError(error.findings.map(({ offset: _, ...finding }) => ({ ...finding, path })));
  }
}

export function attestIn(bytes: Uint8Array, file: string, path: string): Attest {
  return readField(bytes, file, path, readAttest);
}
