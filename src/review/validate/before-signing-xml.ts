import type { Report } from "../../core/report.js";
import { asPart } from "../../formats/coswid/parts.js";
import type { SwidFile } from "../../formats/swid-xml/file.js";
import { readSwidTags } from "../../formats/swid-xml/read.js";
import { asRefusal } from "./before-writing.js";
import { checkFormOfLinks } from "./links.js";
import { checkRules } from "./rfc-9393.js";

/** XML is signed as it is, without being read as a tag. This warns of each error that `validate` would find in it. */
export async function warnOfInvalidXml(xml: SwidFile, report: Report): Promise<void> {
  const found = report.aside({ maxSize: report.maxSize });
  await found.attempt(async () => {
    const read = readSwidTags(xml, { report: found, purpose: "validate", withoutTagRules: true });
    const tags = read.flatMap(({ model: given, context }, index) => {
      const model = asPart(given);
      return model ? [{ model, context, element: xml.tags[index]?.element }] : [];
    });
    for (const tag of tags) checkRules(tag);
    await checkFormOfLinks(tags);
  });
  for (const finding of found.findings) if (finding.severity === "error") report.add(asRefusal(finding));
}
