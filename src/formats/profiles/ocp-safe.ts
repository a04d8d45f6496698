import { named, optional, required } from "../../schema/fields.js";
import { list } from "../../schema/list.js";
import { map } from "../../schema/map.js";
import { nonEmpty } from "../../schema/rules.js";
import { int, text, versionText } from "../../schema/scalars.js";
import { titled } from "../../schema/shape.js";
import { version } from "../comid/measurement.js";
import { digests } from "../common/digest.js";
import { time } from "../common/time.js";
import type { Profile } from "./profile.js";

const sourceManifest = map({
  "manifest-digest": required(0, digests),
  manifest: required(1, list(map({ filename: required(0, text), "file-hash": required(1, digests) }))),
});

const firmwareIdentifier = titled(
  "OCP firmware identifier",
  "What was reviewed.",
  nonEmpty(
    map({
      "fw-version": optional(0, version),
      "fw-file-digests": optional(1, digests),
      "repo-tag": optional(2, text),
      "src-manifest": optional(3, sourceManifest),
    }),
  ),
);

const cvss = map({
  "cvss-score": required(0, versionText),
  "cvss-vector": required(1, text),
  "cvss-version": optional(2, versionText),
});

const issue = titled(
  "OCP issue",
  "One finding of the review.",
  map(
    {
      title: required(0, text),
      description: required(1, text),
      assessment: required(2, cvss),
      cwe: optional(3, text),
      cve: optional(4, text),
    },
    { extensible: true },
  ),
);

/** ocp-safe-sfr-map */
const shortFormReport = titled(
  "OCP report",
  "The short-form report of an OCP S.A.F.E. review.",
  map(
    {
      "review-framework-version": required(0, versionText),
      "report-version": required(1, versionText),
      "completion-date": required(2, time),
      "scope-number": required(3, int),
      "fw-identifiers": optional(4, list(firmwareIdentifier)),
      issues: optional(5, list(issue)),
      "solid-version": optional(6, versionText),
    },
    { extensible: true },
  ),
);

export const ocpSafe: Profile = {
  name: "OCP S.A.F.E.",
  // Published reports hold the OID with a DER header, which reads as "0.6.10.43", and with a wrong enterprise number.
  ids: ["1.3.6.1.4.1.42623.1.1", "0.6.10.43.6.1.4.1.42623.1.1", "0.6.10.43.6.1.4.1.47639.1.1"],
  fields: { "measurement-values": Object.values(named({ "ocp-safe-sfr": optional(-1, shortFormReport) })) },
};
