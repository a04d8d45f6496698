import { readInput } from "../../core/input.js";
import type { Report } from "../../core/report.js";
import type { Certificate } from "../x509/certificate.js";
import { readCertificates } from "../x509/certificates.js";
import type { Crl } from "../x509/crl.js";
import { crlsIn } from "../x509/crl-files.js";
import type { TrustOptions } from "./options.js";

/**
 * The intermediates and CRLs that the user gave, for the paths of signers and of time-stamping authorities. Being given
 * does not make them trusted.
 */
export interface PathMaterial {
  readonly intermediates: readonly Certificate[];
  readonly crls: readonly Crl[];
}

export function readPathMaterial(
  { intermediates = [], crls = [] }: TrustOptions,
  report: Report,
): PathMaterial {
  return {
    intermediates: intermediates.flatMap((input) => readCertificates(readInput(input, report))),
    crls: crls.flatMap((input) => crlsIn(input, report)),
  };
}
