import type { Note } from "../containers/container.js";
import { mcuboot } from "../containers/mcuboot.js";
import { imageVersion, securityCounter, signerId } from "../containers/mcuboot-identity.js";
import { carriedImages, warnOfModifiedImages } from "../containers/measure/carried.js";
import { inside } from "../containers/measure/faults.js";
import { openMember } from "../containers/measure/measure.js";
import { memberNamed } from "../containers/measure/members.js";
import { descriptionOf, type Opened } from "../containers/measure/opened.js";
import type { Source } from "../containers/source.js";
import { failure } from "../core/findings.js";
import { host } from "../core/host.js";
import { readInput } from "../core/input.js";
import { quote } from "../core/printable.js";
import type { Report } from "../core/report.js";
import { examine } from "../fingerprint/containers.js";
import type { ImageValueRequest } from "../formats/comid/image-values.js";
import { diskPath } from "../node/byte-path.js";

type Value = string | number | Uint8Array;

const readers = { version: imageVersion, svn: securityCounter, "signer-id": signerId };

/** Reads a version, an SVN or a signer id. After an error, which goes to the report, it returns nothing. */
export async function imageValue(
  { wanted, member, alg }: ImageValueRequest,
  file: string,
  report: Report,
): Promise<Value | undefined> {
  const { value, isKey, findings } = examine<{ value?: Value; isKey?: boolean }>(
    diskPath(file),
    (whole, note) => {
      if (wanted === "signer-id" && member === undefined && !whole.container) return { isKey: true };
      if (alg) throw failure("invalid-value", 'an image has chosen the hash of its key; leave "alg" out');
      if (member === undefined) return { value: valueIn(whole, wanted, note) };
      const opened = openMember(memberNamed(whole, member), [], note);
      return {
        value: inside(`the member ${quote(member)}`, note, (inner) => valueIn(opened, wanted, inner)),
      };
    },
  );
  for (const finding of findings) report.add(finding);
  return isKey ? hashOfKey(file, alg, report) : value;
}

function valueIn(opened: Opened, wanted: ImageValueRequest["wanted"], note: Note): Value {
  const read = (image: Source, tell: Note): Value => readers[wanted](image, tell);
  warnOfModifiedImages(opened, undefined, note);
  if (opened.container === mcuboot) return read(opened.source, note);
  const memory = opened.container?.transport ? opened.memory(note) : undefined;
  const [image, second] = memory ? carriedImages(memory) : [];
  if (image && !second)
    return inside(`the MCUboot image at ${image.address}`, note, (inner) => read(image.source, inner));
  const found = second ? "has several" : memory ? "has none" : `is ${descriptionOf(opened)}`;
  throw failure(
    "wrong-kind",
    `"${wanted}" is read from an MCUboot image, and this ${found}; name the file that imgtool signed, or write the value out`,
  );
}

/** MCUboot hashes an RSA key as PKCS #1's RSAPublicKey, and any other as a SubjectPublicKeyInfo. */
async function hashOfKey(file: string, alg: ImageValueRequest["alg"], report: Report): Promise<Uint8Array> {
  const { readKey } = await import("../signing/keys/keys.js");
  const { type, curve, spki, value } = (await readKey(readInput(file, report))).publicKey;
  return host.crypto.digest(
    alg ?? (curve === "P-384" ? "sha-384" : "sha-256"),
    type === "rsa" ? value : spki,
  );
}
