// The steps of time stamping that are the same for COSE and for XML.
import { randomBytes } from "node:crypto";
import { sameBytes } from "../../core/bytes.js";
import { failure, type Place } from "../../core/findings.js";
import { type Input, readInput } from "../../core/input.js";
import type { CommonOptions, Report } from "../../core/report.js";
import { formatTime } from "../../core/time.js";
import { outsidePeriod } from "../../formats/common/validity.js";
import type { ConnectionOptions } from "../../provisioning/connection.js";
import type { Hash } from "../../signing/keys/digests.js";
import { authorityOf, whyNotForTimeStamping } from "../../signing/timestamp/authority.js";
import { encodeRequest, tokenInReply } from "../../signing/timestamp/protocol.js";
import { badToken, openToken } from "../../signing/timestamp/token.js";
import type { Certificate } from "../../signing/x509/certificate.js";
import { certificatePeriod, distinguishedName } from "../../signing/x509/certificates.js";
import { encodeUnsigned } from "../../signing/x509/der-encoding.js";

/** Says how to get the time stamp. Give exactly one of `url`, `request` and `reply`. */
export interface TimestampOptions extends CommonOptions, ConnectionOptions {
  /** The address of an RFC 3161 time-stamping authority. */
  url?: string;
  /** Returns the request for an authority, in place of a stamped file. */
  request?: boolean;
  /** The authority's reply to that request, or the token alone. */
  reply?: Input;
}

export interface Timestamped {
  /** The stamped file, or with `request` the TimeStampReq. */
  bytes: Uint8Array;
  /** In RFC 3339. Missing with `request`. */
  time?: string;
  /**
   * The subject of the authority's certificate, if the token carries one. Whether the authority is trusted is decided
   * later, when the file is verified.
   */
  authority?: string;
}

/** The data that one time stamp covers. */
export interface Stampable {
  readonly data: Uint8Array;
  readonly hash: Hash;
  /** For each signer whom the token covers: the certificate, if the signature carries one. */
  readonly certificates: readonly (Certificate | undefined)[];
  readonly place: Place & { file: string };
}

export function checkTimestampOptions({ url, request, reply }: TimestampOptions): void {
  if ([url !== undefined, request, reply !== undefined].filter(Boolean).length !== 1)
    throw failure("usage", "say how to get the stamp with exactly one of --url, --request and --reply");
}

/** A request that is saved has no nonce, since the run that gets the reply could not compare it. */
export function requestFor({ data, hash }: Stampable): Timestamped {
  return { bytes: encodeRequest(data, hash) };
}

/** Gets a token, and returns it as `bytes`. It must cover this data, and its certificates must be valid at its time. */
export async function tokenFor(
  stampable: Stampable,
  options: TimestampOptions,
  report: Report,
): Promise<Timestamped> {
  const { data, hash } = stampable;
  const nonce = options.reply === undefined ? encodeUnsigned(randomBytes(8)) : undefined;
  const reply =
    options.reply === undefined
      ? await (await import("./client.js")).askAuthority(
          encodeRequest(data, hash, nonce),
          stampable.place.file,
          options,
          report,
        )
      : readInput(options.reply, report);
  const place = { file: reply.file };
  const bytes = tokenInReply(reply);
  const token = openToken({ token: bytes, covered: [data], place });
  if (nonce && !(token.nonce && sameBytes(token.nonce, nonce)))
    throw badToken("does not repeat the nonce of the request, so it may be an old one", place);
  const authority = await authorityOf(token, []);
  if (authority) checkAuthority(authority, token.time, place);
  else {
    const fix = "verifiers need it among their --timestamp-anchors or --intermediates";
    report.warning(
      "timestamp",
      `the token lacks its authority's certificate, so its signature is not checked; ${fix}`,
      place,
    );
  }
  checkSigners(stampable, token.time, report);
  return {
    bytes,
    time: formatTime(token.time),
    authority: authority && distinguishedName(authority.subject),
  };
}

function whyNotValid(certificate: Certificate | undefined, time: number): string | undefined {
  const outside = certificate && outsidePeriod(certificatePeriod(certificate), new Date(time * 1000));
  return outside && `the stamp is of ${formatTime(time)}, but ${outside.message}`;
}

function checkAuthority(certificate: Certificate, time: number, place: Place): void {
  const fault = whyNotForTimeStamping(certificate) ?? whyNotValid(certificate, time);
  if (fault) throw failure("timestamp", `${fault}; ask another authority`, place);
}

/** A signer whose certificate is not valid at the stamp's time would never verify with this stamp. */
function checkSigners({ certificates, place }: Stampable, time: number, report: Report): void {
  const faults = certificates.flatMap((certificate) => whyNotValid(certificate, time) ?? []);
  const severity = faults.length === certificates.length ? "error" : "warning";
  for (const fault of faults)
    report[severity](
      "certificate-dates",
      `${fault}; sign again under a valid certificate, then stamp that`,
      place,
    );
  report.stopOnErrors();
}
