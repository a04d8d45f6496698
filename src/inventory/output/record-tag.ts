import { encode } from "../../cbor/encode.js";
import { CborReader } from "../../cbor/reader.js";
import type { CborMap, CborValue } from "../../cbor/value.js";
import { printable } from "../../core/printable.js";
import type { Report } from "../../core/report.js";
import { type Coswid, coswid } from "../../formats/coswid/coswid.js";
import { uriFault } from "../../formats/swid-xml/uris.js";
import { isWholeUri } from "../../formats/swima/text.js";
import { withLegalCharacters } from "../../formats/xml/print.js";
import { Context } from "../../schema/context.js";
import { OWN_REGID } from "../sources/source.js";
import type { StoredRecord } from "../state/state.js";

const [TAG_CREATOR, SOFTWARE_CREATOR, MAINTAINER] = [1, 2, 6];
const ALPHANUMERIC = 3;
const TAG_ID = 0;

/** A record as a CoSWID. An installed tag is returned unchanged, and a package becomes a new tag with evidence. */
export function coswidOf(record: StoredRecord, report: Report): Uint8Array {
  if (record.coswid) return Buffer.from(record.coswid, "base64");
  const { source, tagId, revision, time } = record;
  // XML cannot hold most control characters, nor U+FFFE and U+FFFF.
  const [name = "", version, edition, summary, supplier] = [
    record.name,
    record.version,
    record.architecture,
    record.summary,
    record.supplier,
  ].map((text) => text && withLegalCharacters(printable(text)));
  const tag = {
    "tag-id": tagId,
    "tag-version": revision,
    "software-name": name,
    "software-version": version,
    "version-scheme": ALPHANUMERIC,
    "software-meta": [{ product: name, edition, summary }],
    entity: entitiesOf(supplier, record.homepage),
    lang: "en",
    evidence: { date: { seconds: time }, resource: [{ type: source }] },
  };
  return encode(coswid.write(tag, new Context({ report, file: tagId })));
}

/**
 * A package database does not name the software's creator, so its home page stands in. The maintainer's reg-id is their
 * e-mail address.
 */
function entitiesOf(supplier: string | undefined, homepage = ""): Coswid["entity"] {
  const entities: Coswid["entity"] = [
    { "entity-name": "corimkit", "reg-id": OWN_REGID, role: [TAG_CREATOR] },
  ];
  const project = homepage.replace(/^\w+:\/\/|\/$/g, "");
  // A home page is free text, and one that is no URI would make the tag invalid.
  if (project && isWholeUri(homepage) && !uriFault(homepage)) {
    entities.push({ "entity-name": project, "reg-id": homepage, role: [SOFTWARE_CREATOR] });
  }
  if (supplier) {
    const address = /<([\w.+-]+@[\w.-]+)>/.exec(supplier)?.[1];
    entities.push({ "entity-name": supplier, "reg-id": address && `mailto:${address}`, role: [MAINTAINER] });
  }
  return entities;
}

/**
 * In XML, the tagId must equal the end of the Software Identifier. If that spells a UUID as a URN, this puts the URN in
 * place of the binary id.
 */
export function withIdentifierAsId(bytes: Uint8Array, { softwareId, tagId }: StoredRecord): Uint8Array {
  const urn = `urn:uuid:${tagId}`;
  if (!softwareId.endsWith(`__${urn}`)) return bytes;
  return encode(new Map<CborValue, CborValue>(new CborReader(bytes).value() as CborMap).set(TAG_ID, urn));
}
