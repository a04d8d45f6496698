import { indexOfBytes, utf8Bytes } from "../../core/bytes.js";
import { CorimkitError, failure } from "../../core/findings.js";
import { type Content, filesIn, type Input, readInput } from "../../core/input.js";
import { quote } from "../../core/printable.js";
import { Report } from "../../core/report.js";
import { mayBeText } from "../../core/text.js";
import type { Period } from "../../formats/common/validity.js";
import { openCorim, readCorim } from "../../formats/corim/read.js";
import type { Store } from "../../formats/cots/cots.js";
import { cborIn, describeCbor } from "../../formats/document.js";
import { kindNames } from "../../formats/kinds.js";
import { type ReadTag, readTagFile } from "../../formats/tags.js";
import { type Anchor, certificateAnchor, keysOfStore } from "../x509/anchor.js";
import type { Certificate } from "../x509/certificate.js";
import type { Objection } from "../x509/certificate-rules.js";
import { readCertificates } from "../x509/certificates.js";
import { fitsAsIssuer } from "../x509/issuance.js";
import { isSignedBy } from "../x509/signature-algorithms.js";
import { unjudgedPartOf } from "./store-scope.js";

export interface TrustAnchors {
  readonly anchors: Anchor[];
  /** The CAs that stores carry. They help to build a path, and are not trusted. */
  readonly intermediates: Certificate[];
  /** Why some stores, or anchors in them, are not used. */
  readonly refused: (Objection & { file: string })[];
}

/**
 * The files of a folder that are read, including those that `openssl rehash` makes. A backup such as root.crt.old is
 * not.
 */
const anchorNames = /\.(?:pem|crt|cer|der|p7b|p7c|cbor|cots)$|^[\da-f]{8}\.\d+$/i;

/** Reads certificates in PEM, DER or PKCS #7, CoTS stores, and folders of either. */
export async function readTrustAnchors(
  inputs: readonly Input[],
  storeNames: readonly string[],
  report: Report,
): Promise<TrustAnchors> {
  const trust: TrustAnchors = { anchors: [], intermediates: [], refused: [] };
  const add = (input: Input): void => {
    const content = readInput(input, report);
    if (isPem(content) || !cborIn(content)) {
      trust.anchors.push(
        ...readCertificates(content).map((certificate) => certificateAnchor(certificate, content.file)),
      );
    } else for (const source of storesIn(content)) addStore(source, content.file, storeNames, trust);
  };
  for (const input of inputs) {
    const files = filesIn(input, anchorNames);
    if (!files) {
      add(input);
      continue;
    }
    const before = trust.anchors.length + trust.refused.length;
    for (const file of files) {
      try {
        add(file);
      } catch (error) {
        // A CA's folder holds its keys and CRLs too.
        if (!(error instanceof CorimkitError) || error.code !== "wrong-kind") throw error;
        report.notice("left-out", "this is no certificate or store, so it is no trust anchor", { file });
      }
    }
    if (trust.anchors.length + trust.refused.length === before) {
      throw failure(
        "no-files",
        "this folder has no trust anchor; only names that end in .pem, .crt, .cer, .der, .p7b, .p7c, .cbor and .cots are read",
        { file: String(input) },
      );
    }
  }
  for (const name of storeNames) {
    const known = trust.anchors.some(({ store }) =>
      store?.environments.some(({ namedtastore }) => namedtastore === name),
    );
    if (!known) report.warning("store-scope", `no usable store is named ${quote(name)}; check --store-name`);
  }
  return belowTheirRoots(trust);
}

/** Reports the stores that are not used. That is a warning, unless no anchor is left. */
export function requireUsableAnchors(
  { anchors, refused }: Pick<TrustAnchors, "anchors" | "refused">,
  report: Report,
): void {
  const severity = anchors.length > 0 ? "warning" : "error";
  for (const { code, message, file } of refused) report[severity](code, message, { file });
  if (anchors.length === 0) report.stopOnErrors();
}

/**
 * Turns each given certificate that leads to a given root into an intermediate. A CA's bundle holds both kinds, and as
 * an anchor, an intermediate would escape the root's constraints, dates and CRL.
 */
async function belowTheirRoots({ anchors, intermediates, refused }: TrustAnchors): Promise<TrustAnchors> {
  const plain = anchors.flatMap(({ certificate, store }) => (store ? [] : (certificate ?? [])));
  const others = plain.filter((certificate) => certificate.subject !== certificate.issuer);
  const rooted = new Set(plain.filter((certificate) => !others.includes(certificate)));
  // A set's iterator also visits what is added on the way.
  for (const issuer of rooted) {
    for (const certificate of others) {
      if (fitsAsIssuer(issuer, certificate) && (await isSignedBy(certificate, issuer.publicKey)))
        rooted.add(certificate);
    }
  }
  const below = others.filter((certificate) => rooted.has(certificate));
  return {
    anchors: anchors.filter(({ certificate }) => !certificate || !below.includes(certificate)),
    intermediates: [...intermediates, ...below],
    refused,
  };
}

/** Tells PEM from a store first, since a title such as "Émetteur" starts with a byte that also starts CBOR. */
function isPem({ bytes }: Content): boolean {
  return mayBeText(bytes) && indexOfBytes(bytes, utf8Bytes("\n-----BEGIN CERTIFICATE-----")) >= 0;
}

/** A store, with the validity of any CoRIM around it. */
type DatedStore = Required<Pick<Anchor, "store" | "periods">>;

function storesIn(content: Content): DatedStore[] {
  const { file } = content;
  const found = describeCbor({ file, bytes: cborIn(content)?.source ?? content.bytes });
  if (found === kindNames["signed-corim"]) {
    const message =
      "this is a signed CoRIM, which is not trusted for being named; verify it, and give the stores that corim extract saves";
    throw failure("wrong-kind", message, { file });
  }
  const report = new Report();
  const options = { report, purpose: "validate" } as const;
  const tags: (ReadTag | undefined)[] = [];
  const periods: Period[] = [];
  try {
    if (found === kindNames.corim) {
      const corim = readCorim(openCorim(content, ["corim"], options), options);
      tags.push(...corim.tags);
      periods.push(...corim.periods.flatMap((period) => period ?? []));
    } else tags.push(readTagFile("cots", content, options));
  } catch (error) {
    report.absorb(error);
  }
  if (report.errors > 0)
    throw new CorimkitError(report.findings.filter(({ severity }) => severity === "error"));
  const stores = tags.flatMap((tag) => (tag?.kind === "cots" ? [tag.model as Store | Store[]].flat() : []));
  if (stores.length > 0) return stores.map((store) => ({ store, periods }));
  throw failure("wrong-kind", "this CoRIM holds no CoTS store; certificates or a store are needed here", {
    file,
  });
}

function addStore(
  { store, periods }: DatedStore,
  file: string,
  names: readonly string[],
  trust: TrustAnchors,
): void {
  const refuse = (message: string): void => void trust.refused.push({ code: "store-scope", message, file });
  const unjudged = unjudgedPartOf(store, names);
  if (unjudged) {
    refuse(`a store is not used, since corimkit cannot judge all of it: it has ${unjudged}`);
    return;
  }
  const { anchors, cas } = keysOfStore(store, file);
  for (const [index, anchor] of anchors.entries()) {
    if (typeof anchor === "string") refuse(`anchor ${index} of a store is not used, since it ${anchor}`);
    else trust.anchors.push({ ...anchor, store, periods });
  }
  trust.intermediates.push(...cas);
}
