import type { StoredDigest } from "../containers/container.js";
import type { MeasuringAlgorithm } from "../core/digests.js";
import type { Finding } from "../core/findings.js";
import { type Measurement, type Original, refusal } from "./measurement.js";

type Measured = Measurement & { readonly findings: readonly Finding[] };

/**
 * Version 2 of a compressed image is the digest that it carries of its installed form. A loader installs nothing
 * that has another. Where that digest cannot be given, none is: no device reports a digest of the compressed bytes.
 */
export function measureCompressed(
  installed: Required<StoredDigest> | string,
  storedForm: Original,
  wanted: readonly MeasuringAlgorithm[],
): Measured {
  if (typeof installed === "string") return refused(`${installed}; sign it again with imgtool`);
  const { algorithm, identifier, digest } = installed;
  if (storedForm.verdict === "modified") {
    return refused(`no longer matches its hash TLV, so its ${identifier} cannot be trusted; get it again`);
  }
  const other = wanted.find((name) => name !== algorithm);
  if (other) {
    return refused(`its installed form is measured with ${algorithm}, not ${other}; leave the algorithm out`);
  }
  const encrypted: Finding = {
    code: "unchecked",
    severity: "notice",
    message: `the digest is the image's ${identifier}; the image is encrypted, so it was not checked for damage`,
  };
  return {
    version: 2,
    type: "ordinary",
    algorithms: [algorithm as MeasuringAlgorithm],
    digests: [digest],
    findings: storedForm.verdict === "intact" ? [] : [encrypted],
  };
}

function refused(why: string): Measured {
  const message = `version 2 does not apply: the image is compressed, and ${why}`;
  return { findings: [refusal("fingerprint-version", message)] };
}
