import { CborReader } from "../cbor/reader.js";
import { failure } from "../core/findings.js";
import { quote } from "../core/printable.js";
import { type CommonOptions, reporting } from "../core/report.js";
import { formatTagId } from "../formats/common/tag-id.js";
import { openCorim, readCorim, warnOfDates } from "../formats/corim/read.js";
import { isContainer } from "../formats/document.js";
import { checkHeaders, readX5chain } from "../signing/header.js";
import { checkSignature, keyOf } from "../signing/verify.js";
import type { MediaType } from "./media-type.js";

/** What the sandbox checks before it stores a body. Throws with the findings where it refuses. */
export function admit(
  bytes: Uint8Array,
  { type, parameters }: MediaType,
  options: CommonOptions,
): Promise<{ corimId: string }> {
  const file = "body";
  return reporting(options, async (report) => {
    if (!isContainer(new CborReader(bytes))) {
      throw failure("wrong-kind", "this is not binary CBOR; send the CoRIM as it is", { file });
    }
    const reading = { report, purpose: "validate" } as const;
    const corim = readCorim(openCorim({ file, bytes }, ["signed-corim", "corim"], reading), reading);
    warnOfDates(corim.periods, file, new Date(), report);
    if (type !== corim.mediaType) {
      report.error("media-type", `this was sent as ${type}; send it as ${corim.mediaType}`, { file });
    }
    const profile = parameters.get("profile");
    if (profile !== undefined && corim.profile !== undefined && profile !== corim.profile) {
      report.error(
        "media-type",
        `the media type has the profile ${quote(profile)}, but the CoRIM has ${quote(corim.profile)}`,
        { file },
      );
    }
    if (corim.message) {
      const algorithm = checkHeaders(corim.message, file);
      // With no anchors this shows that the body is intact, not who signed it.
      const [signer] = readX5chain(corim.message, file) ?? [];
      if (signer) await checkSignature(corim.message, algorithm, keyOf(signer), file);
    }
    report.stopOnErrors();
    return { corimId: formatTagId(corim.corim["corim-id"]) };
  });
}
