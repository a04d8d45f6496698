import { Encoded } from "../../cbor/value.js";
import type { Comid } from "../../formats/comid/comid.js";
import type { ValueTriple } from "../../formats/comid/triples.js";
import { reviewIn } from "../../formats/profiles/conventions.js";
import type { ReviewIssue, ReviewWording } from "../../formats/profiles/profile.js";
import type { Manifest } from "../../manifest/manifest.js";
import { itemsOf } from "../../manifest/statements/flatten.js";
import { subjectOf } from "../../manifest/statements/measurement.js";
import { counted, html, type MarkupPart } from "./markup.js";
import { code, type Fact, facts, linkTo, name, type Section } from "./page.js";
import { type Line, type LineStyle, type Row, tableOf } from "./table.js";

export interface Review extends ReviewWording {
  readonly subject: string;
  readonly reviewers: readonly string[];
}

/** The gravest first. One that is not rated may be as grave as any, so it is not last. */
const severities: Record<ReviewIssue["severity"], LineStyle> = {
  critical: "bad",
  high: "bad",
  "not rated": "caution",
  medium: "caution",
  low: "neutral",
  none: "neutral",
};

function readable<T>(list: readonly T[] | Encoded | undefined): T[] {
  return itemsOf(list).filter((item): item is T => !(item instanceof Encoded));
}

/** The security reviews that a manifest endorses, in the words of their profile. */
export function reviewsIn({ tags, corim }: Manifest): Review[] {
  return tags.flatMap(({ kind, model }) => {
    if (kind !== "comid" || model instanceof Encoded) return [];
    const { triples, entities } = model as Comid;
    const endorsed: ValueTriple[] = [
      ...readable(triples?.["endorsed-values"]),
      ...readable(triples?.["conditional-endorsements"]).flatMap(({ endorsements }) =>
        readable(endorsements),
      ),
    ];
    return endorsed.flatMap(({ environment, measurements }) =>
      readable(measurements).flatMap(({ value }) => {
        const review = value && reviewIn(value);
        if (!review) return [];
        const { fields, text } = subjectOf(environment);
        const subject = [fields.vendor, fields.model].flatMap((part) => part ?? []).join(" · ") || text;
        const creators = readable(corim?.entities).filter(({ roles }) =>
          readable(roles).includes(MANIFEST_CREATOR),
        );
        const named = creators.length > 0 ? creators : readable(entities);
        return {
          ...review,
          subject,
          reviewers: named.map((one) => one.name).filter((one) => typeof one === "string"),
        };
      }),
    );
  });
}

const MANIFEST_CREATOR = 1;

export function reviewSections(reviews: readonly Review[]): Section[] {
  if (reviews.length === 0) return [];
  const issues = reviews.flatMap((review) => review.issues);
  const tally = Object.keys(severities).flatMap((wanted) => {
    const count = issues.filter(({ severity }) => severity === wanted).length;
    return count > 0 ? `${count} ${wanted}` : [];
  });
  const title = reviews.length > 1 ? "Security reviews" : "Security review";
  const isWhole = reviews.every((review) => review.isWhole);
  const count =
    issues.length > 0 ? counted(issues.length, "issue") : isWhole ? "no issue listed" : "read in part";
  const caution =
    issues.length > 0 &&
    html`The ${linkTo("review", title.toLowerCase())} ${reviews.length > 1 ? "list" : "lists"} ${count}: ${tally.join(", ")}.`;
  return [{ id: "review", title, count, caution, body: reviews.map(drawReview) }];
}

function drawReview(
  { subject, reviewers, facts: stated, issues, isWhole }: Review,
  index: number,
): MarkupPart {
  const id = `issues-${index + 1}`;
  const rows = Object.keys(severities).flatMap((wanted) =>
    issues
      .filter(({ severity }) => severity === wanted)
      .sort((a, b) => (b.score ?? 0) - (a.score ?? 0))
      .map(issueRow),
  );
  const lines = (texts: readonly string[]): MarkupPart =>
    texts.length > 0 &&
    texts.map((text) => html`<div>${(/[0-9a-f]{32}/.test(text) ? code : name)(text)}</div>`);
  return [
    html`<h3 id="${id}-title">${name(subject)}</h3>`,
    !isWhole &&
      html`<p class="note">Some of this review is not understood. Reference values has all its fields as they are.</p>`,
    facts([
      [
        "Reviewer",
        reviewers.length > 0
          ? html`${name(reviewers.join(", "))} <span class="minor">as the file names its author</span>`
          : "not named",
      ],
      ...stated.map(([label, texts]): Fact => [label, lines(texts)]),
    ]),
    rows.length > 0
      ? tableOf({
          id,
          rowsAre: "issues",
          columns: ["Severity", "Issue", "References"],
          filters: ["Severity"],
          rows,
        })
      : isWhole && html`<p>The review lists no issue.</p>`,
  ];
}

function issueRow({ title, description, severity, score, references }: ReviewIssue): Row {
  return {
    cells: [
      [
        [severity, severities[severity]],
        ...(score === undefined ? [] : [[`${score.toFixed(1)} of 10`, "minor"] as const]),
      ],
      [[title, "strong"], ...description.split(/\r?\n/).map((paragraph): Line => [paragraph, "plain"])],
      references.map((text): Line => [text, "minor"]),
    ],
    choices: [[severity]],
  };
}
