import type { Finding } from "../../core/findings.js";
import type { Appraised } from "./appraised.js";
import { changesSection } from "./changes.js";
import { DistinctValues } from "./distinct-values.js";
import { findingsSection } from "./findings.js";
import type { Judgement } from "./judgement.js";
import type { Page, Section } from "./page.js";
import { reviewSections, reviewsIn } from "./reviews.js";
import type { Shorten } from "./short-names.js";
import { signerSection, validitySection } from "./signer.js";
import { tagsSection } from "./tags.js";
import { valuesSection } from "./values.js";
import { cautionsOf, drawVerdict, manifestSection, type Occasion, verdictWords } from "./verdict.js";

/** All that a page is about. */
export interface Matter extends Omit<Occasion, "cautions"> {
  readonly judgement: Judgement;
  readonly old?: Judgement;
  readonly hasEvidence: boolean;
  /** Missing also where the manifest failed, so that the evidence was not appraised. */
  readonly appraised?: Appraised;
  /** The findings that the appraisal adds. */
  readonly ofAppraisal: readonly Finding[];
  readonly leading: readonly Section[];
  readonly shorten: Shorten;
}

/** Orders the sections: the verdict, then what the reader must act on, then the signer, the checks and the content. */
export async function composePage(matter: Matter): Promise<Page> {
  const { judgement, old, appraised, at, chosen, shorten } = matter;
  const { first, last } = contentSections(judgement, old);
  const oldErrors = old?.findings.filter(({ severity }) => severity === "error") ?? [];
  const findings = [...judgement.findings, ...matter.ofAppraisal, ...oldErrors];
  const leading = [...matter.leading, ...first];
  const rest = [
    signerSection(judgement),
    validitySection(judgement, at),
    findingsSection(findings, appraised ? undefined : judgement.file),
    ...last,
  ];
  const cautions = [...leading, ...rest].map(({ caution }) => caution);
  if (!appraised) {
    const skipped =
      matter.hasEvidence &&
      "The evidence was not appraised, since nothing is used from a manifest that fails.";
    return {
      title: `${verdictWords[judgement.verdict]}: ${judgement.file}`,
      top: drawVerdict(judgement, { at, chosen, cautions: [skipped, ...cautions] }),
      sections: [...leading, ...rest],
    };
  }
  const { appraisalBanner, appraisalSection, bootSections, drawAppraisalVerdict } = await import(
    "./evidence-page.js"
  );
  const own = [appraisalSection(appraised, shorten), ...bootSections(appraised)];
  const occasion = {
    at,
    chosen,
    cautions: [...own.map(({ caution }) => caution), ...cautionsOf(judgement, at), ...cautions],
  };
  return {
    title: `${appraisalBanner(appraised.appraisal).words}: ${shorten(appraised.appraisal.evidence.file)}`,
    top: drawAppraisalVerdict(appraised, occasion, shorten),
    sections: [...own, ...leading, manifestSection(judgement, occasion), ...rest],
  };
}

function contentSections(
  judgement: Judgement,
  old: Judgement | undefined,
): Record<"first" | "last", Section[]> {
  if (judgement.verdict === "failed") return { first: [], last: [] };
  const { manifest, trusted } = judgement;
  const [values, reviews] = [new DistinctValues(manifest.tags), reviewsIn(manifest)];
  const tags = tagsSection(manifest, trusted, (statement) => values.note(statement));
  const worded = reviews.every(({ isWhole }) => isWhole)
    ? [...new Set(reviews.map(({ field }) => field))]
    : [];
  return {
    first: [...(old ? [changesSection(manifest, trusted, values, old)] : []), ...reviewSections(reviews)],
    last: [tags, valuesSection(manifest, values, worded)],
  };
}
