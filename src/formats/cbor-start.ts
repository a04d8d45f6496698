import type { CborReader } from "../cbor/reader.js";
import { scan } from "../cbor/scan.js";
import { Major } from "../cbor/value.js";
import { toHex } from "../core/bytes.js";

/** How manifests and evidence start, in hex. Each may be cut short anywhere. */
const starts = [
  // The tags of COSE and CWT; those up to 1023; self-described CBOR; a CoSWID's; those of wrapped messages.
  /^(?:d[12]|d8(?:$|18|3d|62)|d9(?:$|0[0-3]|d9)|da(?:$|53|63))/,
  // A map, whose first key is a small number or a word.
  /^(?:a.|b[0-7f]|b8..|b900..)(?:$|0.|1[0-9]|(?:6.|7[0-7])(?:$|[4-7]))/,
  // A COSE message, and a list of maps.
  /^(?:84|9f)(?:4.|5[0-9])/,
  /^(?:8[1-9]|9f)(?:$|a.|bf)/,
  // One of the above that was transferred as text, which turned its first byte into two bytes of UTF-8.
  /^(?:c2a.|c284|c39[29a])/,
];

/**
 * Whether to read these bytes as a CBOR document. Three in eight byte values open an array, a map or a tag, so many
 * other files start like CBOR. Malformed bytes therefore count only if they start as a manifest or evidence does.
 */
export function looksLikeCbor(reader: CborReader): boolean {
  const { major, source, position } = reader;
  if (!(major >= Major.array && major <= Major.tag)) return false;
  const head = toHex(source.subarray(position, position + 6));
  if (starts.some((start) => start.test(head))) return true;
  const code = scan(reader).fatal?.code;
  return code === undefined || code.startsWith("limit-");
}
