import { latin1Text, viewOf } from "../../core/bytes.js";
import { PCR_COUNT } from "./banks.js";

/** The names of the kernel's templates. */
const template = /^(?:ima(?:-[a-z0-9]+)?|evm-sig)$/;
/** The PCR, the digest of the entry, and its template. */
const line = /^\s*\d{1,2} [\da-f]{40,128} (\S+) /;

/** Names a measurement list of Linux's Integrity Measurement Architecture. Nothing, for any other file. */
export function describeImaLog(bytes: Uint8Array): string | undefined {
  // Without the zeros and the byte-order mark, UTF-16 reads as ASCII too.
  const start = latin1Text(bytes.subarray(0, 512)).replace(/^[\xbb\xbf\xef\xfe\xff]+|\0/g, "");
  if (template.test(line.exec(start)?.[1] ?? "")) return "a Linux IMA measurement log, as text";
  return isBinaryLog(bytes) ? "a Linux IMA measurement log, in binary" : undefined;
}

/** Each bank has its own list, whose numbers are in the byte order of the machine. */
function isBinaryLog(bytes: Uint8Array): boolean {
  const view = viewOf(bytes);
  return [20, 32, 48, 64].some((digestSize) =>
    [true, false].some((isLittle) => {
      const name = 8 + digestSize;
      if (bytes.length < name || view.getUint32(0, isLittle) >= PCR_COUNT) return false;
      const length = view.getUint32(name - 4, isLittle);
      return length < 16 && template.test(latin1Text(bytes.subarray(name, name + length)));
    }),
  );
}
