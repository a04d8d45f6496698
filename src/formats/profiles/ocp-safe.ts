import { Encoded } from "../../cbor/value.js";
import { toHex } from "../../core/bytes.js";
import { formatTime } from "../../core/time.js";
import { named, optional, required } from "../../schema/fields.js";
import { list } from "../../schema/list.js";
import { map } from "../../schema/map.js";
import { nonEmpty } from "../../schema/rules.js";
import { int, text, versionText } from "../../schema/scalars.js";
import type { Infer } from "../../schema/schema.js";
import { titled } from "../../schema/shape.js";
import { version } from "../comid/measurement.js";
import { algorithmName } from "../common/algorithm-name.js";
import { type Digest, digests } from "../common/digest.js";
import { time } from "../common/time.js";
import type { Profile, ReviewIssue, ReviewWording } from "./profile.js";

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

const FIELD = "ocp-safe-sfr";

/** From the framework's "Review Scope". */
const scopes: Record<string, string> = {
  1: "code and architecture",
  2: "code and architecture, with a focus on trust boundaries",
  3: "resilience to physical attacks",
};

/** The least score of each of CVSS's qualitative ratings. */
const ratings = [
  [9, "critical"],
  [7, "high"],
  [4, "medium"],
  [0.1, "low"],
  [0, "none"],
] as const;

// Any part of a model may be missing or `Encoded`, where the file has a fault.
const textIn = (value: unknown): string | undefined => (typeof value === "string" ? value : undefined);
const itemsIn = <T>(list: readonly T[] | undefined): readonly T[] => (Array.isArray(list) ? list : []);
const lines = (prefix: string, value: unknown): string[] => (textIn(value) ? [prefix + value] : []);

function digestLines(all: readonly Digest[] | undefined, prefix = ""): string[] {
  return itemsIn(all).flatMap(({ algorithm, value }) =>
    value instanceof Uint8Array ? `${prefix}${algorithmName(algorithm)} ${toHex(value)}` : [],
  );
}

function wordIssue({ title, description, assessment, cwe, cve }: Infer<typeof issue>): ReviewIssue {
  const [stated, cvssVersion] = [
    textIn(assessment?.["cvss-score"])?.trim(),
    textIn(assessment?.["cvss-version"]),
  ];
  const score = /^(?:\d(?:\.\d0*)?|10(?:\.0+)?)$/.test(stated ?? "") ? Number(stated) : undefined;
  const rating = ratings.find(([least]) => score !== undefined && score >= least)?.[1] ?? "not rated";
  return {
    title: textIn(title) ?? "(no readable title)",
    description: textIn(description) ?? "",
    // The scale for CVSS 2 ends at "high".
    severity: rating === "critical" && cvssVersion?.startsWith("2") ? "high" : rating,
    score,
    references: [
      ...lines("", cve),
      ...lines("", cwe),
      ...lines("CVSS ", [cvssVersion, textIn(assessment?.["cvss-vector"])].filter(Boolean).join(": ")),
      ...lines("Score: ", score === undefined && stated),
    ],
  };
}

/**
 * Whether every part of a report is known and sound. A version's scheme is ignored: it is never shown, and published
 * reports write it in a form of their own.
 */
function isUnderstood(value: unknown): boolean {
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return true;
  if (value instanceof Encoded || "extensions" in value) return false;
  return Object.entries(value).every(
    ([name, part]) => name === "scheme" || name === "original" || isUnderstood(part),
  );
}

function wordReview(values: object): ReviewWording | undefined {
  const report = (values as { [FIELD]?: Infer<typeof shortFormReport> })[FIELD];
  if (!report) return undefined;
  const [scope, completed] = [report["scope-number"], report["completion-date"]?.seconds];
  const hasScope = typeof scope === "number" || typeof scope === "bigint";
  return {
    field: FIELD,
    facts: [
      ...itemsIn(report["fw-identifiers"]).flatMap((firmware): ReviewWording["facts"] => {
        const source = firmware["src-manifest"];
        const files = itemsIn(source?.manifest).flatMap((file) =>
          digestLines(file["file-hash"], `${textIn(file.filename)}: `),
        );
        return [
          [
            "Firmware",
            [
              ...lines("version ", firmware["fw-version"]?.value),
              ...digestLines(firmware["fw-file-digests"]),
            ],
          ],
          [
            "Source",
            [...lines("tag ", firmware["repo-tag"]), ...digestLines(source?.["manifest-digest"]), ...files],
          ],
        ];
      }),
      ["Completed", completed === undefined ? [] : [formatTime(Math.floor(completed)).replace(/T.*/, "")]],
      [
        "Scope",
        hasScope ? [[scope, scopes[String(scope)]].filter((part) => part !== undefined).join(": ")] : [],
      ],
      [
        "Method",
        [
          [
            ...lines("OCP S.A.F.E. framework ", report["review-framework-version"]),
            ...lines("S.O.L.I.D. ", report["solid-version"]),
            ...lines("report version ", report["report-version"]),
          ].join(", "),
        ],
      ],
    ],
    issues: itemsIn(report.issues).map(wordIssue),
    isWhole: isUnderstood(report),
  };
}

export const ocpSafe: Profile = {
  name: "OCP S.A.F.E.",
  // Published reports hold the OID with a DER header, which reads as "0.6.10.43", and with a wrong enterprise number.
  ids: ["1.3.6.1.4.1.42623.1.1", "0.6.10.43.6.1.4.1.42623.1.1", "0.6.10.43.6.1.4.1.47639.1.1"],
  fields: { "measurement-values": Object.values(named({ [FIELD]: optional(-1, shortFormReport) })) },
  wording: { review: wordReview },
};
