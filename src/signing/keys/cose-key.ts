import { CborReader } from "../../cbor/reader.js";
import { scan } from "../../cbor/scan.js";
import { Major } from "../../cbor/value.js";
import { concat } from "../../core/bytes.js";
import type { PublicKey } from "../../core/crypto.js";
import { valuesByKey } from "../../formats/kinds.js";
import { curveSizes, curveSpki, parsePublicKey, UNCOMPRESSED } from "./public-key.js";

// RFC 9053, section 7.1.
const [KTY, CRV, X, Y] = [1, -1, -2, -3];
const EC2 = 2;
const curves = new Map<unknown, string>([
  [1, "P-256"],
  [2, "P-384"],
  [3, "P-521"],
]);

/** Nothing, unless the bytes are a COSE_Key on one of NIST's curves. */
export function publicKeyOfCose(bytes: Uint8Array): PublicKey | undefined {
  const reader = new CborReader(bytes);
  const { fatal, flaws } = scan(reader);
  if (fatal || flaws.some(({ code }) => code === "duplicate-key") || reader.major !== Major.map)
    return undefined;
  const members = valuesByKey(reader);
  const [type, id, x, y] = [KTY, CRV, X, Y].map((label) => members.get(label)?.value());
  const curve = curves.get(id);
  if (type !== EC2 || !curve || !(x instanceof Uint8Array) || x.length !== curveSizes[curve])
    return undefined;
  if (typeof y === "boolean") return parsePublicKey(curveSpki(curve, concat([Uint8Array.of(y ? 3 : 2), x])));
  if (!(y instanceof Uint8Array)) return undefined;
  return parsePublicKey(curveSpki(curve, concat([Uint8Array.of(UNCOMPRESSED), x, y])));
}
