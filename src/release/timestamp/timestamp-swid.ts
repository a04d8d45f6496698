import { toBase64, toHex, utf8Bytes } from "../../core/bytes.js";
import { failure } from "../../core/findings.js";
import { type Content, type Input, readEmbeddedInput, readInput } from "../../core/input.js";
import { Report, reporting, type WithFindings } from "../../core/report.js";
import { wrongKind } from "../../formats/kinds.js";
import { describeOtherFile } from "../../formats/other-file.js";
import { openSwidFile } from "../../formats/swid-xml/file.js";
import { DSIG_NAMESPACE } from "../../formats/swid-xml/namespaces.js";
import { canonicalXml } from "../../formats/xml/canonical.js";
import { looksLikeXml } from "../../formats/xml/encoding.js";
import { parseXml } from "../../formats/xml/parse.js";
import { attributeOf, qualifiedName, type XmlElement, type XmlFile } from "../../formats/xml/tree.js";
import { digestOf } from "../../signing/keys/digests.js";
import { propertiesPath, XADES_NAMESPACE, xadesPartsAt } from "../../signing/timestamp/xades.js";
import { parseCertificate } from "../../signing/x509/certificate.js";
import { leafFirst } from "../../signing/x509/certificates.js";
import { keyInfoOf, partsAt, signaturesIn } from "../../signing/xmldsig/elements.js";
import { canonicalizationUris } from "../../signing/xmldsig/identifiers.js";
import { readSignature } from "../../signing/xmldsig/read.js";
import { tagsWithin } from "../../signing/xmldsig/scope.js";
import { type Edit, splice } from "../../signing/xmldsig/splice.js";
import { xmlSignatures } from "../../signing/xmldsig/verify.js";
import {
  checkTimestampOptions,
  requestFor,
  type Stampable,
  type Timestamped,
  type TimestampOptions,
  tokenFor,
} from "./stamping.js";

/** Adds a XAdES signature time stamp to each XML signature in a signed tag, or in a detached signature's file. */
export function timestampSwid(input: Input, options: TimestampOptions): Promise<WithFindings<Timestamped>> {
  return reporting(options, async (report) => {
    checkTimestampOptions(options);
    const content = (options.request ? readInput : readEmbeddedInput)(input, report);
    const { xml, signatures } = openSignatures(content, options);
    const hasTags = xml.documents.some(({ root }) => tagsWithin({ top: root }).length > 0);
    if (hasTags) await checkDigests(content, report);
    report.stopOnErrors();
    if (options.request) return requestFor(stampableOf(signatures[0] as XmlElement, xml));

    const edits: Edit[] = [];
    const stamps: Timestamped[] = [];
    for (const signature of signatures) {
      const stamp = await tokenFor(stampableOf(signature, xml), options, report);
      stamps.push(stamp);
      edits.push(...editsFor(signature, stamp.bytes, xml));
    }
    const bytes = splice(
      xml,
      edits.sort((a, b) => a.start - b.start),
    );
    if (hasTags && (await checkDigests({ file: xml.file, bytes }, new Report())).errors > 0) {
      const message =
        "a signature covers the place where a stamp would go, and would break; give each signed tag its own file";
      throw failure("target-loss", message, { file: xml.file });
    }
    return { ...stamps[0], bytes };
  });
}

function openSignatures(
  content: Content,
  { url }: TimestampOptions,
): { xml: XmlFile; signatures: XmlElement[] } {
  const { file, bytes } = content;
  if (!looksLikeXml(bytes))
    throw wrongKind(describeOtherFile(bytes), "a tag with an XML signature, or such a signature alone,", {
      file,
    });
  const xml = parseXml(content);
  const signatures = xml.documents.flatMap(({ root }) => signaturesIn(root));
  if (signatures.length === 0) {
    const fix = "sign it first, or give the file of its detached signature";
    throw failure("signature-missing", `this file has no XML signature; ${fix}`, { file });
  }
  if (signatures.length > 1 && url === undefined) {
    const message = `--request and --reply make one stamp, and ${signatures.length} signatures need one each; use --url, or give each tag its own file`;
    throw failure("usage", message, { file });
  }
  return { xml, signatures };
}

/** Reports errors in the digests of the signatures. It does not check who signed. */
async function checkDigests(content: Content, report: Report): Promise<Report> {
  const [tags, own] = [openSwidFile(content), new Report()];
  for (const signature of xmlSignatures(tags, tags)) await own.attempt(() => signature.open(own));
  for (const finding of own.findings) if (finding.severity === "error") report.add(finding);
  return report;
}

/** Exclusive C14N lets the stamp hold when the tag is put under a wrapper later. */
function stampableOf(signature: XmlElement, xml: XmlFile): Stampable {
  const { method } = readSignature(signature, xml);
  const value = partsAt(signature, "SignatureValue")[0] as XmlElement;
  const carried = keyInfoOf(signature).certificates.flatMap((der) => parseCertificate(der) ?? []);
  return {
    data: utf8Bytes(canonicalXml(value, { version: "exclusive" })),
    hash: method.hash,
    certificates: [leafFirst(carried)[0]],
    place: { ...xml.placeOf(signature), file: xml.file },
  };
}

/**
 * A signature may have only one QualifyingProperties. So the stamp reuses the elements that exist, and adds the rest.
 */
function editsFor(signature: XmlElement, token: Uint8Array, xml: XmlFile): Edit[] {
  const method = `<ds:CanonicalizationMethod xmlns:ds="${DSIG_NAMESPACE}" Algorithm="${canonicalizationUris.exclusive}"/>`;
  const element = (name: string, content: string, attributes = ""): string =>
    `<xades:${name}${attributes}>${content}</xades:${name}>`;
  const declaration = ` xmlns:xades="${XADES_NAMESPACE}"`;
  let [name, content] = ["SignatureTimeStamp", method + element("EncapsulatedTimeStamp", toBase64(token))];
  for (let depth = propertiesPath.length; depth > 0; depth--) {
    const path = propertiesPath.slice(0, depth);
    const [parent] = partsAt(signature, "Object").flatMap((object) => xadesPartsAt(object, path));
    if (parent) return [appending(element(name, content, declaration), parent, xml)];
    [name, content] = [path.at(-1) as string, element(name, content)];
  }
  const own = attributeOf(signature, "Id");
  const id = own ?? `signature-${toHex(digestOf(token, "SHA-256")).slice(0, 16)}`;
  const target = id.replace(/[^\w.-]/gu, (character) => `&#${character.codePointAt(0)};`);
  const properties = element(name, content, `${declaration} Target="#${target}"`);
  const object = appending(
    `<ds:Object xmlns:ds="${DSIG_NAMESPACE}">${properties}</ds:Object>`,
    signature,
    xml,
  );
  if (own !== undefined) return [object];
  // No digest covers the attributes of the Signature itself.
  const startTag = /(?:"[^"]*"|'[^']*'|[^>"'])*/y;
  startTag.lastIndex = signature.start;
  startTag.exec(xml.text);
  return [{ start: startTag.lastIndex, end: startTag.lastIndex, text: ` Id="${id}"` }, object];
}

function appending(child: string, parent: XmlElement, { text }: XmlFile): Edit {
  if (text[parent.end - 2] === "/")
    return { start: parent.end - 2, end: parent.end, text: `>${child}</${qualifiedName(parent)}>` };
  const endTag = text.lastIndexOf("<", parent.end - 1);
  return { start: endTag, end: endTag, text: child };
}
