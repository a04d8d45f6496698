import type { Place } from "../../core/findings.js";
import type { SwidFile } from "../../formats/swid-xml/file.js";
import { lineageOf } from "../../formats/xml/canonical.js";
import { attributeOf } from "../../formats/xml/tree.js";
import { methods } from "../swid/algorithms.js";
import { parseCertificate } from "../x509/certificate.js";
import { leafFirst } from "../x509/certificates.js";
import { keyInfoOf, partsAt, signaturesIn } from "./elements.js";
import { signatureUri } from "./identifiers.js";

export interface DescribedSignature {
  /** Such as RS256 or ES384; the URI of any other, and empty where none is named. */
  readonly algorithm: string;
  readonly keyName?: string;
  /** The certificates as DER, the leaf first where that can be told. Those that cannot be read are left out. */
  readonly certificates: Uint8Array[];
  /** The index in `tags` of the tag that it stands in. */
  readonly tag?: number;
  readonly place: Place;
}

/** What each signature says of itself. Nothing is verified. */
export function describeSignatures(file: SwidFile): DescribedSignature[] {
  const indexes = new Map(file.tags.map(({ element }, index) => [element, index]));
  return file.documents
    .flatMap(({ root }) => signaturesIn(root))
    .map((signature) => {
      const [method] = partsAt(signature, "SignedInfo", "SignatureMethod");
      const uri = (method && attributeOf(method, "Algorithm")) ?? "";
      const { keyName, certificates } = keyInfoOf(signature);
      return {
        algorithm: methods.find((known) => signatureUri(known) === uri)?.name ?? uri,
        keyName,
        certificates: leafFirst(certificates.flatMap((der) => parseCertificate(der) ?? [])).map(
          ({ raw }) => raw,
        ),
        tag: lineageOf(signature).flatMap((element) => indexes.get(element) ?? [])[0],
        place: file.placeOf(signature),
      };
    });
}
