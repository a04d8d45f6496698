import { diagnose } from "../../cbor/diagnostic.js";
import type { CborReader } from "../../cbor/reader.js";
import { Major } from "../../cbor/value.js";
import type { FindingCode } from "../../core/codes.js";
import { failure } from "../../core/findings.js";
import type { Report } from "../../core/report.js";
import { type Headers, headerValue, Label, labelFaults } from "../../formats/corim/header-rules.js";
import { valuesByKey } from "../../formats/kinds.js";
import { type Algorithm, algorithms, isSameAlgorithm, signatureAlgorithms } from "../keys/algorithms.js";
import { checkThumbprint, readX5bag, readX5chain } from "./carried-certificates.js";
import { readThumbprint } from "./thumbprint.js";

export { readX5chain };

/** The labels that `crit` may name, because corimkit acts on their whole value. */
const processed: readonly unknown[] = Object.values(Label).filter(
  (label) => label !== Label.crit && label !== Label.x5u,
);
/** The CWT claims that `crit` may cover. corimkit acts on iss, exp and nbf; sub, iat and cti restrict nothing. */
const processedClaims: readonly unknown[] = [1, 2, 4, 5, 6, 7];

function refuse(code: FindingCode, message: string, file: string, at?: CborReader): Error {
  return failure(code, message, { file, ...(at && { offset: at.offset }) });
}

/** Throws unless the protected and the unprotected header keep the rules of RFC 9052, section 3. */
export function checkHeaders(headers: Headers, file: string): void {
  const [fault] = labelFaults(headers);
  if (fault) throw refuse("header", fault.message, file, fault.at);
  checkThumbprint(headers, file);
  const crit = headers.protected.get(Label.crit);
  if (!crit) return;
  const labels = crit.fork().value();
  if (
    !Array.isArray(labels) ||
    labels.length === 0 ||
    !labels.every((label) => isProcessed(label, headers))
  ) {
    const demanded = diagnose(crit.fork()).slice(0, 80);
    throw refuse(
      "header",
      `crit demands ${demanded}, which is absent or which corimkit cannot judge; sign it without that demand`,
      file,
      crit,
    );
  }
  if (labels.includes(Label.x5chain)) readX5chain(headers, file);
  if (labels.includes(Label.x5bag)) readX5bag(headers, file);
}

function isProcessed(label: unknown, headers: Headers): boolean {
  const value = headers.protected.get(label);
  if (!value || !processed.includes(label)) return false;
  if (label === Label.x5t) return readThumbprint(value) !== undefined;
  if (label !== Label.cwtClaims) return true;
  return (
    value.major === Major.map &&
    [...valuesByKey(value).keys()].every((claim) => processedClaims.includes(claim))
  );
}

/**
 * The algorithm of the protected header. Without one, the `stated` algorithm of --alg is used. It is an error if the
 * two differ.
 */
export function algorithmOf(
  headers: Headers,
  stated: Algorithm | undefined,
  file: string,
  report: Report,
): Algorithm {
  const item = headerValue(headers, Label.alg);
  const named = item && algorithms.find(({ id }) => id === item.fork().value());
  if (item && !named) {
    const message = `algorithm ${diagnose(item.fork()).slice(0, 80)} is not supported; sign it with one of ${signatureAlgorithms.join(", ")}`;
    throw refuse("algorithm", message, file, item);
  }
  if (named && stated && !isSameAlgorithm(named, stated)) {
    throw refuse("algorithm", `the header says ${named.name}, not ${stated.name}; check --alg`, file, item);
  }
  if (named && headers.protected.has(Label.alg)) return named;
  const cause = "the protected header names no algorithm";
  if (!stated)
    throw refuse("algorithm", `${cause}; if you know which the signer uses, state it with --alg`, file, item);
  report.warning("algorithm", `${cause}; ${stated.name} is taken from --alg`, { file });
  return stated;
}

export function keyIdOf(headers: Headers): Uint8Array | undefined {
  const item = headerValue(headers, Label.kid);
  return item?.major === Major.bytes || item?.major === Major.text ? item.bytes() : undefined;
}
