import { type Finding, failure } from "../../core/findings.js";
import { Report } from "../../core/report.js";
import type { SwidFile } from "../../formats/swid-xml/file.js";
import { readSwidTags } from "../../formats/swid-xml/read.js";
import type { XmlElement } from "../../formats/xml/tree.js";
import type { SignedTags } from "../trust/store-scope.js";
import type { Grounds, Trust } from "../trust/trust.js";
import { type FoundSignature, SwidSignatureCheck } from "./signature.js";

/** What became of one signature. */
export interface SignatureJudgement {
  readonly signature: FoundSignature;
  readonly trusted?: Grounds & { readonly algorithm: string; readonly covered: ReadonlySet<XmlElement> };
  /** They include an error unless the signature is trusted. */
  readonly findings: readonly Finding[];
}

/** Judges each signature on its own. */
export async function judgeSignatures(
  signatures: readonly FoundSignature[],
  file: SwidFile,
  trust: Trust,
  stated?: string,
): Promise<SignatureJudgement[]> {
  const judgements: SignatureJudgement[] = [];
  const byElement = new Map(file.tags.map((tag) => [tag.element, tag]));
  for (const signature of signatures) {
    const own = new Report();
    const trusted = await own.attempt(async () => {
      const parts = signature.open(own);
      const check = new SwidSignatureCheck(parts, signature.place.file, own);
      let subject: SignedTags | undefined;
      const trustSigner = await trust.underStamps(parts.tokens ?? [], own);
      const grounds = await trustSigner(check, () => {
        subject ??= subjectOf({
          ...file,
          tags: [...parts.covered].flatMap((tag) => byElement.get(tag) ?? []),
        });
        return subject;
      });
      if (!check.method) throw new Error("a signature was trusted without being checked");
      if (stated !== undefined && check.method.name !== stated) {
        const message = `the signature is ${check.method.name}, not ${stated}; check --alg`;
        throw failure("algorithm", message, signature.place);
      }
      const notChecked = [...grounds.notChecked, ...(parts.notChecked ?? [])];
      return { ...grounds, notChecked, algorithm: check.method.name, covered: parts.covered };
    });
    judgements.push({ signature, trusted: own.errors === 0 ? trusted : undefined, findings: own.findings });
  }
  return judgements;
}

/** A store judges a SWID tag as the CoSWID that says the same. Tags that cannot be read cannot be judged. */
function subjectOf(file: SwidFile): SignedTags {
  const report = new Report();
  try {
    const tags = readSwidTags(file, { report, purpose: "verify" });
    if (tags.length === file.tags.length) return { kind: "coswid", tags };
  } catch (error) {
    report.absorb(error);
  }
  return { kind: "coswid", tags: [undefined] };
}
