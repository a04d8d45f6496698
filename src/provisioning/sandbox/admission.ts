import { describeRefusal, receive, refusalsOf } from "../../appraise/server/objections.js";
import { CborReader } from "../../cbor/reader.js";
import { CorimkitError, failure, formatFinding } from "../../core/findings.js";
import type { Input } from "../../core/input.js";
import { limits } from "../../core/limits.js";
import { quote } from "../../core/printable.js";
import { type CommonOptions, type Report, reporting } from "../../core/report.js";
import { looksLikeCbor } from "../../formats/cbor-start.js";
import { formatTagId } from "../../formats/common/tag-id.js";
import type { ReadCorim } from "../../formats/corim/read.js";
import { generationOf } from "../../formats/generations/generations.js";
import { type Server, serverOf } from "../../formats/generations/servers/servers.js";
import type { Target } from "../../formats/generations/targets.js";
import { verifyValidatedCorim } from "../../manifest/verify.js";
import { checkCorim } from "../../review/validate/validate-corim.js";
import { checkIntact } from "../../signing/cose/intact.js";
import type { MediaType } from "../media-type.js";

/** Under a Veraison target, `profiles` are taken as if the server had a scheme for them. */
export interface AdmissionRules extends Pick<CommonOptions, "strict" | "maxSize" | "profiles"> {
  readonly target?: Target;
  readonly trustAnchors: readonly Input[];
}

const file = "body";

/** What the sandbox checks before it stores a body. */
export function admit(
  bytes: Uint8Array,
  mediaType: MediaType,
  rules: AdmissionRules,
): Promise<{ corimId: string } | { refused: string }> {
  const { target } = rules;
  return reporting(rules, async (report) => {
    if (!looksLikeCbor(new CborReader(bytes))) {
      throw failure("wrong-kind", "this is not binary CBOR; send the CoRIM as it is", { file });
    }
    const server = serverOf(target);
    const corim = checkCorim({ file, bytes }, report, target && generationOf(target));
    if (target && !corim.generations.includes(target)) {
      const own = corim.generations[0] ?? "of mixed generations";
      throw failure("target-unknown", `this CoRIM is ${own}, and the sandbox reads only --target ${target}`, {
        file,
      });
    }
    checkMediaType(corim, mediaType, report);
    report.stopOnErrors();
    if (server) await checkAsServer(corim, mediaType, server, rules, report);
    await checkSigner(corim, rules);
    return { corimId: formatTagId(corim.corim["corim-id"]) };
  }).catch((error: unknown) => ({ refused: reasonForRefusal(error) }));
}

function checkMediaType(corim: ReadCorim, { type, parameters }: MediaType, report: Report): void {
  if (type !== corim.mediaType) {
    report.error("media-type", `this was sent as ${type}; send it as ${corim.mediaType}`, { file });
  }
  const profile = parameters.get("profile");
  const [own] = corim.profiles;
  if (profile !== undefined && own && profile !== own) {
    report.error(
      "media-type",
      `the media type has the profile ${quote(profile)}, but the CoRIM has ${quote(own)}`,
      {
        file,
      },
    );
  }
}

async function checkAsServer(
  corim: ReadCorim,
  { parameters }: MediaType,
  server: Server,
  { profiles, trustAnchors }: AdmissionRules,
  report: Report,
): Promise<void> {
  for (const refusal of refusalsOf(await receive(corim, server, { profiles }), server))
    report.add({ ...refusal, severity: "error" });
  report.stopOnErrors();
  const refuse = (message: string): Error =>
    failure("target-refuses", describeRefusal(server, message), { file });
  if (!parameters.has("profile"))
    throw refuse("finds the scheme by the profile in the media type; add that parameter");
  if (corim.message && trustAnchors.length === 0)
    throw refuse(
      "trusts a signer only through a CA; give the server's ca-certs to the sandbox with --trust-anchors",
    );
}

async function checkSigner(corim: ReadCorim, rules: AdmissionRules): Promise<void> {
  const { message } = corim;
  const { trustAnchors, strict, profiles, maxSize = 0 } = rules;
  if (trustAnchors.length === 0) {
    if (message) await checkIntact(message, file);
  } else if (message) {
    // The body was held to its limit already, and the anchors may be larger than that.
    await verifyValidatedCorim(corim, {
      trustAnchors,
      strict,
      profiles,
      maxSize: Math.max(maxSize, limits.size),
    });
  } else {
    // Otherwise a sender could get a refused CoRIM accepted by removing its signature.
    throw failure(
      "not-verified",
      "this is unsigned, and the sandbox has trust anchors; sign it with --cert",
      {
        file,
      },
    );
  }
}

function reasonForRefusal(error: unknown): string {
  if (!(error instanceof CorimkitError)) throw error;
  const errors = error.findings.filter(({ severity }) => severity === "error");
  const shown = errors.slice(0, 5).map((finding) => formatFinding(finding).slice(0, 1000));
  return [
    ...shown,
    ...(errors.length > shown.length ? [`and ${errors.length - shown.length} more`] : []),
  ].join(" | ");
}
