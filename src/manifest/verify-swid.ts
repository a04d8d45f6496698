import { CorimkitError, type Finding } from "../core/findings.js";
import { type Content, type Input, readInput } from "../core/input.js";
import { quote } from "../core/printable.js";
import { type CommonOptions, type Report, reporting, type WithFindings } from "../core/report.js";
import { formatTime } from "../core/time.js";
import { isSoftwareIdentity, openSwidFile, type SwidFile } from "../formats/swid-xml/file.js";
import { attributeOf, type XmlElement } from "../formats/xml/tree.js";
import type { SwidSignatureFormat } from "../signing/swid/signature.js";
import { signaturesBeside, tagInsideCms } from "../signing/swid/signature-file.js";
import { judgeSignatures, type SignatureJudgement } from "../signing/swid/verdicts.js";
import type { VerifiedTimestamp } from "../signing/timestamp/stamp.js";
import { periodsOf } from "../signing/trust/grounds.js";
import { requiredSigners } from "../signing/trust/required-signers.js";
import { describeGrounds, loadTrust, type TrustOptions } from "../signing/trust/trust.js";
import { tagsWithin } from "../signing/xmldsig/scope.js";
import { xmlSignatures } from "../signing/xmldsig/verify.js";
import { requireOneReading } from "./one-reading.js";

export interface VerifySwidOptions extends CommonOptions, TrustOptions {
  /** The time at which validity periods and certificates are checked. The default is now. */
  at?: Date;
  /**
   * A detached signature: XML Signature, raw or CMS. If it is given, any signatures inside the tag's file are ignored.
   */
  signature?: Input;
}

export interface SwidSignatureVerdict {
  verified: boolean;
  format: SwidSignatureFormat;
  /** The line on which an XML signature starts. */
  line?: number;
  /** The indexes of the tags that it covers, if it is verified. */
  tags: number[];
  algorithm?: string;
  signedBy?: string;
  anchor?: string;
  certificatePath?: string[];
  validUntil?: string;
  timestamp?: VerifiedTimestamp;
  /** Why it is not verified. */
  reason?: string;
}

/**
 * SWID tags that were verified. If several signatures were, `algorithm`, `signedBy` and the like describe the first,
 * and `signatures` lists all.
 */
export interface VerifiedSwid {
  tags: { id?: string; name?: string; version?: string }[];
  /** Such as RS256 or ES384. */
  algorithm: string;
  /** The subject of the signer's certificate, or which key it was. */
  signedBy: string;
  anchor?: string;
  /** With trust anchors: the subjects of the path, from the signer to the anchor. */
  certificatePath?: string[];
  /**
   * When this result stops holding: the earliest expiry of any certificate or store that a tag depends on. In RFC 3339.
   */
  validUntil?: string;
  /** The trusted time stamp, if there is one. */
  timestamp?: VerifiedTimestamp;
  /** The time at which the dates were checked, in RFC 3339. */
  at: string;
  /** A readable list of what was not checked, and so must not be concluded from this result. */
  notChecked: string[];
  signatures: SwidSignatureVerdict[];
}

/**
 * Thrown if the signatures were checked, and some tag in the file is not covered by a verified one. `signatures` has
 * the result for each.
 */
export class SwidNotVerified extends CorimkitError {
  override readonly name: string = "SwidNotVerified";

  constructor(
    findings: readonly Finding[],
    readonly signatures: readonly SwidSignatureVerdict[],
  ) {
    super(findings);
  }
}

/** Returns only if every tag in the file is covered, whole, by a signature that is valid and trusted. */
export async function verifySwid(
  input: Input,
  options: VerifySwidOptions,
): Promise<WithFindings<VerifiedSwid>> {
  const { verified, findings } = await judgeSwid(input, options);
  return { ...verified, findings };
}

/** A file that is verified, with the tree that was judged. */
export interface JudgedSwid {
  readonly verified: VerifiedSwid;
  readonly xml: SwidFile;
  readonly judgements: readonly SignatureJudgement[];
}

/** `stated` is the only algorithm that counts, if there is one. */
export async function judgeSwid(
  input: Input,
  options: VerifySwidOptions,
  stated?: string,
): Promise<WithFindings<JudgedSwid>> {
  let signatures: SwidSignatureVerdict[] = [];
  try {
    return await reporting(options, async (report) => {
      const { at = new Date() } = options;
      const trust = await loadTrust(options, at, report);
      const { xml, beside } = await openSigned(input, options.signature, report);
      const found = beside ? signaturesBeside(beside, xml) : xmlSignatures(xml, xml);
      const judgements = await judgeSignatures(found, xml, trust, stated);
      signatures = verdictsOf(judgements, xml);
      reportCoverage(judgements, xml, report);
      const needed = requireSigners(judgements, xml, options, report);
      report.stopOnErrors();
      const summary = summaryOf(judgements, needed, xml, beside !== undefined);
      return {
        verified: { ...summary, at: formatTime(Math.floor(at.getTime() / 1000)), signatures },
        xml,
        judgements,
      };
    });
  } catch (error) {
    throw error instanceof CorimkitError && signatures.length > 0
      ? new SwidNotVerified(error.findings, signatures)
      : error;
  }
}

/**
 * Opens the tags. `beside` is the file with their signatures, unless those are in the XML. For attached CMS, it is the
 * input itself.
 */
async function openSigned(
  input: Input,
  signature: Input | undefined,
  report: Report,
): Promise<{ xml: SwidFile; beside?: Content }> {
  const content = readInput(input, report);
  if (signature !== undefined) return { xml: openSwidFile(content), beside: readInput(signature, report) };
  const inside = tagInsideCms(content);
  const xml = openSwidFile(inside ?? content);
  if (inside) await requireOneReading(content, "cms");
  return { xml, beside: inside && content };
}

function verdictsOf(judgements: readonly SignatureJudgement[], file: SwidFile): SwidSignatureVerdict[] {
  const indexes = new Map(file.tags.map(({ element }, index) => [element, index]));
  return judgements.map(({ signature: { format, place }, trusted, findings }) => ({
    verified: trusted !== undefined,
    format,
    line: place.line,
    tags: [...(trusted?.covered ?? [])].flatMap((element) => indexes.get(element) ?? []),
    ...(trusted && { algorithm: trusted.algorithm, ...describeGrounds(trusted) }),
    reason: findings.find(({ severity }) => severity === "error")?.message,
  }));
}

/** Anyone can add a signature, so where all tags are covered, one that fails is a warning. */
function reportCoverage(judgements: readonly SignatureJudgement[], file: SwidFile, report: Report): void {
  const covered = new Set(judgements.flatMap(({ trusted }) => [...(trusted?.covered ?? [])]));
  const overBytes = judgements.some(
    ({ trusted, signature }) => trusted && ["raw", "cms"].includes(signature.format),
  );
  const uncovered = overBytes
    ? []
    : file.documents.flatMap(({ root }) => tagsWithin({ top: root })).filter((tag) => !covered.has(tag));
  for (const [index, { signature, findings }] of judgements.entries()) {
    const which = judgements.length > 1 ? `signature ${index + 1} of ${judgements.length}: ` : "";
    for (const finding of findings) {
      const severity = uncovered.length === 0 && finding.severity === "error" ? "warning" : finding.severity;
      report.add({ ...signature.place, ...finding, severity, message: which + finding.message });
    }
  }
  // A failed signature has been reported already. It may have been meant for its own tag, or for any tag if it stands
  // outside all of them, so those tags get no second error.
  const failed = new Set(judgements.filter(({ trusted }) => !trusted).map(({ signature }) => signature.tag));
  for (const tag of failed.has(undefined) ? [] : uncovered.filter((element) => !failed.has(element))) {
    const { id, name } = identityOf(tag);
    const fix =
      judgements.length === 0
        ? "if its signature is in another file, give that as --signature"
        : "sign it, or take it out of the file";
    report.error(
      "signature-missing",
      `no signature covers the tag ${quote(id ?? name ?? "")}; ${fix}`,
      file.placeOf(tag),
    );
  }
}

function identityOf(tag: XmlElement): VerifiedSwid["tags"][number] {
  const [id, draftId, name, version] = ["tagId", "uniqueId", "name", "version"].map((local) =>
    attributeOf(tag, local),
  );
  return { id: id ?? draftId, name, version };
}

type TrustedSignature = NonNullable<SignatureJudgement["trusted"]>;

/** Checks each tag against --signer and --min-signers, and returns the signatures that the verdict rests on. */
function requireSigners(
  judgements: readonly SignatureJudgement[],
  file: SwidFile,
  options: TrustOptions,
  report: Report,
): TrustedSignature[] {
  const byTag = new Map<XmlElement, TrustedSignature[]>();
  for (const trusted of judgements.flatMap((judgement) => judgement.trusted ?? [])) {
    for (const tag of trusted.covered) if (!byTag.get(tag)?.push(trusted)) byTag.set(tag, [trusted]);
  }
  const all = new Set<TrustedSignature>();
  for (const [tag, trusted] of byTag) {
    const { needed, shortfalls } = requiredSigners(trusted, options);
    for (const message of shortfalls) report.error("signer-missing", message, file.placeOf(tag));
    for (const one of needed) all.add(one);
  }
  return [...all];
}

function summaryOf(
  judgements: readonly SignatureJudgement[],
  needed: readonly TrustedSignature[],
  file: SwidFile,
  beside: boolean,
): Omit<VerifiedSwid, "at" | "signatures"> {
  const trusted = judgements.flatMap((judgement) => judgement.trusted ?? []);
  const [first] = needed;
  if (!first) throw new Error("a tag passed without a trusted signature");
  const wrapped = !beside && file.documents.some(({ root }) => !isSoftwareIdentity(root));
  return {
    tags: file.tags.map(({ element }) => identityOf(element)),
    algorithm: first.algorithm,
    ...describeGrounds(first, needed.flatMap(periodsOf)),
    notChecked: [
      ...new Set(trusted.flatMap(({ notChecked }) => notChecked)),
      ...(wrapped ? ["the XML around the tags"] : []),
      ...(file.tags.length > 1 && trusted.length > 1 ? ["that no tag was taken out of the file"] : []),
      ...(beside && xmlSignatures(file, file).length > 0 ? ["the XML signatures that the tags hold"] : []),
    ],
  };
}
