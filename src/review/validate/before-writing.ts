import type { Finding } from "../../core/findings.js";
import type { ModelledTag } from "../../formats/corim/tag-set.js";
import { asPart } from "../../formats/coswid/parts.js";
import { Context } from "../../schema/context.js";
import { checkFormOfLinks } from "./links.js";
import { checkValues } from "./rfc-9393.js";

/**
 * Applies the further rules of `validate` to software tags that are about to be written or signed. Breaking them must
 * not stop a build that used to work, so their errors become warnings, and their warnings become notices.
 */
export async function warnOfInvalidTags(tags: readonly ModelledTag[]): Promise<void> {
  for (const { kind, model: given, context: original } of tags) {
    const model = asPart(given);
    if (kind !== "coswid" || !model) continue;
    const { report } = original.options;
    const found = report.aside();
    const context = new Context({
      ...original.options,
      report: found,
      locate: original.locate,
      purpose: "validate",
    });
    const tag = { model, context, element: undefined };
    checkValues(tag);
    await checkFormOfLinks([tag]);
    for (const finding of found.findings) {
      report.add(finding.severity === "error" ? asRefusal(finding) : { ...finding, severity: "notice" });
    }
  }
}

/** Turns an error of `validate` into the warning that other commands give for it. */
export function asRefusal(finding: Finding): Finding {
  return {
    ...finding,
    severity: "warning",
    message: `${finding.message} (\`validate\` refuses the tag for this)`,
  };
}
