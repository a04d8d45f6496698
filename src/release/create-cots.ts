import { encode } from "../cbor/encode.js";
import { failure } from "../core/findings.js";
import { type Content, type Input, readInput } from "../core/input.js";
import { holdsPrivateKey } from "../core/private-key.js";
import { type CommonOptions, Report, reporting } from "../core/report.js";
import { AnchorFormat, anchorFormatOf } from "../formats/cots/anchor-format.js";
import { claims } from "../formats/cots/claims.js";
import { environmentGroups, type Store, store } from "../formats/cots/cots.js";
import { openText } from "../formats/template.js";
import { Context } from "../schema/context.js";
import { parseItem } from "../schema/item.js";
import { list } from "../schema/list.js";
import type { Schema } from "../schema/schema.js";
import { wrongKindOfFile } from "../signing/keys/der.js";
import { unbundledItems } from "../signing/x509/bundle.js";
import { readCertificates } from "../signing/x509/certificates.js";
import { draft } from "./compose.js";
import type { Created } from "./create-tag.js";
import { type Job, jobFor } from "./job.js";

export interface CreateCotsOptions extends CommonOptions {
  /** Certificates, TrustAnchorInfos or public keys, in DER or PEM. A public key may be a JWK. */
  anchors: readonly Input[];
  /** Intermediate certificates. */
  cas?: readonly Input[];
  purposes?: readonly string[];
  /** A template of the claims that the anchors may vouch for. */
  permittedClaims?: Input;
  excludedClaims?: Input;
  language?: string;
  /** The store's tag id. Text in the form of a UUID is encoded as a UUID. */
  id?: string;
  tagVersion?: number | bigint;
}

type StoreAnchor = Store["keys"]["tas"][number];

/** Makes one CoTS store. `environments` is a template that lists what its anchors may vouch for. */
export function createCots(environments: Input, options: CreateCotsOptions): Promise<Created> {
  return reporting(options, async (report) => {
    const { anchors, cas = [], permittedClaims, excludedClaims } = options;
    if (anchors.length === 0) throw failure("usage", "a store needs a trust anchor; give --tafile or --tas");
    const job = jobFor({}, report);
    const value = {
      ...settingsOf(options, report),
      environments: await part(environmentGroups, environments, "a list of environments", job),
      permclaims: await part(list(claims), permittedClaims, "a template of claims", job),
      exclclaims: await part(list(claims), excludedClaims, "a template of claims", job),
      keys: { tas: await readAnchors(anchors, report), cas: await readCas(cas, report) },
    };
    report.stopOnErrors();
    return { bytes: encode(store.write(value as Store, new Context({ report, file: "" }))) };
  });
}

/** Parses the fields that are given as options, with the same checks as in a template. */
function settingsOf(
  { language, purposes = [], id, tagVersion }: CreateCotsOptions,
  report: Report,
): Partial<Store> {
  const own = new Report();
  const context = new Context({ report: own, file: "" });
  const given = {
    language,
    "tag-identity": id === undefined ? undefined : { id, version: tagVersion ?? 0 },
    purposes: purposes.length > 0 ? purposes : undefined,
  };
  const parts = Object.entries(given)
    .filter(([, node]) => node !== undefined)
    .map(([name, node]) => [
      name,
      parseItem<unknown>(store.fields[name as keyof typeof given].schema, name, node, context),
    ]);
  for (const { file, ...finding } of own.findings) report.add(finding);
  if (id === undefined && tagVersion) {
    report.warning("left-out", "a store without an id has no version; give --id, --uuid or --uuid-str");
  }
  return Object.fromEntries(parts);
}

function part<T>(
  schema: Schema<T>,
  input: Input | undefined,
  needed: string,
  job: Job,
): Promise<T | undefined> {
  return job.report.attempt(async () => {
    if (input === undefined) return undefined;
    return (await draft(schema, await openText(readInput(input, job.report), needed), job)).value;
  });
}

async function readAnchors(inputs: readonly Input[], report: Report): Promise<StoreAnchor[]> {
  const anchors: StoreAnchor[] = [];
  for (const input of inputs)
    anchors.push(...((await report.attempt(() => anchorsIn(readInput(input, report)))) ?? []));
  // cocli sorts the anchors by format, and the bytes should be the same as its own.
  return distinct(anchors, ({ data }) => data).sort((a, b) => Number(a.format) - Number(b.format));
}

async function anchorsIn(content: Content): Promise<StoreAnchor[]> {
  const { file, bytes } = content;
  if (holdsPrivateKey(bytes)) {
    throw failure("private-key", "this holds a private key; give its public part, from key public", { file });
  }
  const whole = anchorFormatOf(bytes) === AnchorFormat.trustAnchorInfo;
  const items = whole ? [{ der: bytes }] : unbundledItems(content);
  const anchors: StoreAnchor[] = [];
  for (const { der } of items.length > 0 ? items : [{ der: await publicKeyIn(content) }]) {
    const format = der && anchorFormatOf(der);
    if (!der || format === undefined)
      throw wrongKindOfFile(content, "a certificate, a TrustAnchorInfo or a public key");
    if (format === AnchorFormat.certificate) readCertificates({ file, bytes: der });
    if (format === AnchorFormat.publicKey) await publicKeyIn({ file, bytes: der });
    anchors.push({ format, data: der });
  }
  return anchors;
}

async function publicKeyIn(content: Content): Promise<Uint8Array> {
  const { readKey } = await import("../signing/keys/keys.js");
  return (await readKey(content)).publicKey.spki;
}

async function readCas(inputs: readonly Input[], report: Report): Promise<Uint8Array[] | undefined> {
  const certificates: Uint8Array[] = [];
  for (const input of inputs) {
    await report.attempt(() =>
      certificates.push(...readCertificates(readInput(input, report)).map(({ raw }) => raw)),
    );
  }
  return certificates.length > 0 ? distinct(certificates, (der) => der) : undefined;
}

function distinct<T>(items: readonly T[], bytesOf: (item: T) => Uint8Array): T[] {
  return [...new Map(items.map((item) => [Buffer.from(bytesOf(item)).toString("latin1"), item])).values()];
}
