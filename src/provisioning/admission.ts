import { checkCorim } from "../audit/validate-corim.js";
import { CborReader } from "../cbor/reader.js";
import { failure } from "../core/findings.js";
import { quote } from "../core/printable.js";
import { type CommonOptions, reporting } from "../core/report.js";
import { formatTagId } from "../formats/common/tag-id.js";
import { isContainer } from "../formats/document.js";
import { checkIntact } from "../signing/intact.js";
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
    const corim = checkCorim({ file, bytes }, report);
    if (type !== corim.mediaType) {
      report.error("media-type", `this was sent as ${type}; send it as ${corim.mediaType}`, { file });
    }
    const profile = parameters.get("profile");
    const [own] = corim.profiles;
    if (profile !== undefined && own && profile !== own) {
      report.error(
        "media-type",
        `the media type has the profile ${quote(profile)}, but the CoRIM has ${quote(own)}`,
        { file },
      );
    }
    if (corim.message) await checkIntact(corim.message, file);
    report.stopOnErrors();
    return { corimId: formatTagId(corim.corim["corim-id"]) };
  });
}
