// The request and the reply of RFC 3161, section 2.4.
import { utf8Text } from "../../core/bytes.js";
import { failure } from "../../core/findings.js";
import type { Content } from "../../core/input.js";
import { quote } from "../../core/printable.js";
import { removeArmour } from "../../formats/armour.js";
import { wrongKind } from "../../formats/kinds.js";
import { describeOtherFile } from "../../formats/other-file.js";
import { withDefiniteLengths } from "../cms/ber.js";
import { FIRST_FIELD } from "../cms/identifiers.js";
import { isWholeDer } from "../keys/der.js";
import { digestIds, digestOf, type Hash } from "../keys/digests.js";
import { encodeAlgorithm, encodeDer } from "../x509/der-encoding.js";
import {
  childrenOf,
  countOf,
  Der,
  type DerItem,
  derItem,
  expectDer,
  unlessMalformed,
} from "../x509/der-item.js";

/**
 * Encodes a TimeStampReq. It asks for the authority's certificate, so that a verifier needs only the root. `nonce` is
 * an encoded INTEGER.
 */
export function encodeRequest(data: Uint8Array, hash: Hash, nonce?: Uint8Array): Uint8Array {
  const algorithm = encodeAlgorithm(digestIds[hash], encodeDer(Der.null));
  return encodeDer(
    Der.sequence,
    encodeDer(Der.integer, Uint8Array.of(1)),
    encodeDer(Der.sequence, algorithm, encodeDer(Der.octetString, digestOf(data, hash))),
    ...(nonce ? [nonce] : []),
    encodeDer(Der.boolean, Uint8Array.of(0xff)),
  );
}

const GRANTED_WITH_MODS = 1;
/** PKIFailureInfo, by bit. */
const failures: [bit: number, meaning: string][] = [
  [0, "it does not take this hash algorithm"],
  [2, "it does not permit the request"],
  [5, "it cannot read the request"],
  [14, "its clock is not available"],
  [15, "it does not have the policy"],
  [16, "it does not know an extension"],
  [17, "it lacks further information"],
  [25, "its system failed"],
];

/** The token of a TimeStampResp. A token alone, as `openssl ts -token_out` writes it, serves too. */
export function tokenInReply({ file, bytes }: Content): Uint8Array {
  const token = unlessMalformed(() => {
    const der = withDefiniteLengths(bytes[0] === Der.sequence ? bytes : removeArmour(bytes));
    const [first, second] = childrenOf(derItem(der));
    if (first?.tag === Der.oid) return der;
    if (first?.tag === Der.integer)
      throw wrongKind("a time-stamp request", "the authority's reply", { file });
    const [status, ...details] = childrenOf(first);
    if (countOf(expectDer(status, Der.integer)) <= GRANTED_WITH_MODS) {
      // A certificate request starts with a number too.
      expectDer(childrenOf(second)[1], FIRST_FIELD);
      return expectDer(second).bytes;
    }
    const reasons = details.flatMap(reasonsIn).join(", ") || "it gave no reason";
    throw failure("timestamp", `the authority refused the request: ${reasons}; try again, or ask another`, {
      file,
    });
  });
  if (token) return token;
  const found = describeOtherFile(bytes);
  if (!found.startsWith("DER") || isWholeDer(bytes)) throw wrongKind(found, "a time-stamp reply", { file });
  throw failure("timestamp", "this is no time-stamp reply, or it is cut short; get it again", { file });
}

function reasonsIn(item: DerItem): string[] {
  if (item.tag !== Der.bitString)
    return childrenOf(item)
      .slice(0, 4)
      .map(({ content }) => quote(utf8Text(content.subarray(0, 200))));
  const isSet = (bit: number): boolean => Boolean((item.content[1 + (bit >> 3)] ?? 0) & (0x80 >> (bit & 7)));
  return failures.filter(([bit]) => isSet(bit)).map(([, meaning]) => meaning);
}
