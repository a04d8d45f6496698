import type { WithFindings } from "../core/report.js";
import type { Timestamped, TimestampOptions } from "../release/timestamp/stamping.js";
import * as cose from "../release/timestamp/timestamp-cose.js";
import * as swid from "../release/timestamp/timestamp-swid.js";
import { call } from "./arguments/call.js";
import { connectionRows, url } from "./arguments/connection-options.js";
import { file } from "./arguments/inputs.js";
import { common } from "./arguments/shared-options.js";
import { flag, optionsOf } from "./arguments/values.js";
import type { Accepted, FileInput } from "./inputs.js";

const timestampOptions = optionsOf<TimestampOptions>({
  ...common,
  ...connectionRows,
  url,
  request: flag,
  reply: file,
});

/**
 * Adds an RFC 3161 time stamp over all signatures of a CoRIM, as `3161-ctt` of RFC 9921. The stamp comes from `url`,
 * or from the `reply` to a `request`.
 *
 * @example
 * ```ts
 * import { timestampCorim } from "corimkit";
 *
 * const { bytes: request } = await timestampCorim("signed.cbor", { request: true });
 * console.log(request.length);
 * ```
 */
export function timestampCorim(
  input: FileInput,
  options: Accepted<TimestampOptions>,
): Promise<WithFindings<Timestamped>> {
  return call(cose.timestampCorim, { input, options }, [file, timestampOptions]);
}

/**
 * As `timestampCorim`, for a signed CoSWID.
 *
 * @example
 * ```ts
 * import { timestampCoswid } from "corimkit";
 *
 * const { bytes: request } = await timestampCoswid("signed-coswid.cbor", { request: true });
 * console.log(request.length);
 * ```
 */
export function timestampCoswid(
  input: FileInput,
  options: Accepted<TimestampOptions>,
): Promise<WithFindings<Timestamped>> {
  return call(cose.timestampCoswid, { input, options }, [file, timestampOptions]);
}

/**
 * Adds a XAdES signature time stamp to each XML signature in a SWID tag, or in the file of a detached signature.
 *
 * @example
 * ```ts
 * import { timestampSwid } from "corimkit";
 *
 * const { bytes: request } = await timestampSwid("signed.swidtag", { request: true });
 * console.log(request.length);
 * ```
 */
export function timestampSwid(
  input: FileInput,
  options: Accepted<TimestampOptions>,
): Promise<WithFindings<Timestamped>> {
  return call(swid.timestampSwid, { input, options }, [file, timestampOptions]);
}
