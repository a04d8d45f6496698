import type { X509Certificate } from "node:crypto";
import { diagnose } from "../cbor/diagnostic.js";
import type { CborReader } from "../cbor/reader.js";
import { Major } from "../cbor/value.js";
import type { FindingCode } from "../core/codes.js";
import { failure } from "../core/findings.js";
import { limits } from "../core/limits.js";
import type { CoseSign1 } from "../formats/corim/cose-message.js";
import { Label, labelFaults } from "../formats/corim/header-rules.js";
import { type Algorithm, algorithms, signatureAlgorithms } from "./algorithms.js";
import { parseCertificate } from "./certificates.js";

/** The labels that `crit` may name, because all of their value is acted on. Not every CWT claim is. */
const processed: readonly unknown[] = [Label.alg, Label.contentType, Label.corimMeta, Label.x5chain];

function refuse(code: FindingCode, message: string, file: string, at?: CborReader): Error {
  return failure(code, message, { file, ...(at && { offset: at.offset }) });
}

/** Holds the headers to RFC 9052, section 3, and returns the algorithm. */
export function checkHeaders(message: CoseSign1, file: string): Algorithm {
  const [fault] = labelFaults(message);
  if (fault) throw refuse("header", fault.message, file, fault.at);
  checkCritical(message, file);
  return algorithmOf(message, file);
}

function algorithmOf(message: CoseSign1, file: string): Algorithm {
  const alg = message.protected.get(Label.alg);
  if (!alg) throw refuse("algorithm", "the protected header names no algorithm; sign it again", file);
  const algorithm = algorithms.find(({ id }) => id === alg.fork().value());
  if (algorithm) return algorithm;
  throw refuse(
    "algorithm",
    `algorithm ${diagnose(alg.fork()).slice(0, 80)} is not supported; sign it with one of ${signatureAlgorithms.join(", ")}`,
    file,
    alg,
  );
}

function checkCritical(message: CoseSign1, file: string): void {
  const crit = message.protected.get(Label.crit);
  if (!crit) return;
  const labels = crit.fork().value();
  const judged =
    Array.isArray(labels) &&
    labels.length > 0 &&
    labels.every((label) => processed.includes(label) && message.protected.has(label));
  if (!judged) {
    throw refuse(
      "header",
      `crit demands ${diagnose(crit.fork()).slice(0, 80)}, which is absent or which corimkit cannot judge; sign it without`,
      file,
      crit,
    );
  }
  if (labels.includes(Label.x5chain)) readX5chain(message, file);
}

/** The certificates of x5chain, the signer's first, if there are any. */
export function readX5chain(
  message: CoseSign1,
  file: string,
): [X509Certificate, ...X509Certificate[]] | undefined {
  const value = message.protected.get(Label.x5chain) ?? message.unprotected.get(Label.x5chain);
  if (!value) return undefined;
  const items = value.major === Major.array ? value.children(limits.chain + 1) : [value.fork()];
  if (items.length > limits.chain) {
    throw refuse(
      "limit-chain",
      `x5chain is over the limit of ${limits.chain} certificates; sign it with fewer`,
      file,
      value,
    );
  }
  const [signer, ...others] = items.map((item, index) => {
    const certificate = item.major === Major.bytes ? parseCertificate(item.fork().bytes()) : undefined;
    if (certificate) return certificate;
    throw refuse(
      "certificate-invalid",
      `entry ${index + 1} of x5chain is no certificate; fetch the file again`,
      file,
      item,
    );
  });
  return signer && [signer, ...others];
}
