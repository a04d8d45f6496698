import { toHex } from "../core/bytes.js";
import { diagnose } from "./diagnostic.js";
import type { CborReader } from "./reader.js";
import { Major } from "./value.js";

export const SELF_DESCRIBED_TAG = 55799;

/**
 * The same text for map keys that some reader takes for one key. To cbor-x, `4.0`, the bignum `2(h'04')`
 * and `55799(4)` are all `4`, so one of them could hide a second value under a signature.
 */
export function keyIdentity(key: CborReader): string {
  const reader = key.fork();
  while (reader.tag === SELF_DESCRIBED_TAG) reader.enter();
  const { tag } = reader;
  if (reader.atFloat && Number.isInteger(reader.fork().float())) return String(BigInt(reader.float()));
  const content = reader.fork();
  if ((tag === 2 || tag === 3) && content.enter() && content.major === Major.bytes) {
    const digits = toHex(content.bytes()).replace(/^0+/, "");
    if (digits.length <= 16) return String(tag === 2 ? BigInt(`0x0${digits}`) : -1n - BigInt(`0x0${digits}`));
  }
  return diagnose(reader, { sorted: true });
}
