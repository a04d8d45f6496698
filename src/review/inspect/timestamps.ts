import { Report } from "../../core/report.js";
import { formatTime } from "../../core/time.js";
import { identifies } from "../../signing/cms/signer-identifier.js";
import type { CarriedToken } from "../../signing/timestamp/stamp.js";
import { readToken } from "../../signing/timestamp/token.js";
import type { Inspection } from "./inspection.js";
import { subjectOf } from "./signatures.js";

/** The time and the authority that each token claims. The tokens are not verified. */
export async function timestampsOf(tokens: readonly CarriedToken[]): Promise<Inspection["timestamps"]> {
  const ignored = new Report();
  const read = await Promise.all(
    tokens.map(({ token, place }) => ignored.attempt(() => readToken(token, place))),
  );
  return read.map((token) => {
    if (!token) return {};
    const authority = token.certificates.find((certificate) => identifies(token.signer.id, certificate));
    return { time: formatTime(token.time), ...(authority && { authority: subjectOf(authority.raw) }) };
  });
}
