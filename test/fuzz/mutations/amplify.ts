import { deflateSync } from "node:zlib";
import { uswid } from "../../support/uswid.js";
import { spliced } from "./bytes.js";
import { cbor } from "./cbor.js";

const repeated = (part, size) => Buffer.alloc(Math.max(0, size - (size % (part.length || 1))), part);

/** Repeats a few bytes where they stand. */
export function repeatRun(bytes, { below, pick }, _seed, size) {
  const at = below(bytes.length);
  const run = bytes.subarray(at, at + 1 + below(pick([1, 4, 40, 400])));
  return spliced(bytes, at, 0, repeated(run, size - bytes.length));
}

/** Repeats one to four neighbours among the matches of a pattern. The copies may be numbered, so that they differ. */
const repeatMatches =
  (pattern) =>
  (bytes, { below }, _seed, size) => {
    const parts = bytes.toString("latin1").match(pattern) ?? [" "];
    const [at, numbered] = [below(parts.length), below(2) === 0];
    const unit = parts.slice(at, at + 1 + below(4)).join("");
    let copies = "";
    for (let number = 0; ; number++) {
      const copy = numbered ? unit.replace(/\w(?=\W*$)/, `$&${number}`) : unit;
      if (bytes.length + copies.length + copy.length > size) break;
      copies += copy;
    }
    return Buffer.from(parts.toSpliced(at, 0, copies).join(""), "latin1");
  };

export const repeatLine = repeatMatches(/[^\n]+\n?|\n/g);
export const repeatWord = repeatMatches(/\w+\W*|\W+/g);

const tag = Buffer.from("a600617401616e02a2181f616518210106a11181a1181861610c000d6131", "hex");

/** A uSWID container that unpacks to many times the size: of many tags, of one large tag, or of what is no tag. */
export function compress(_bytes, random, seed, size) {
  const [unpacked, part] = [
    size * random.pick([1, 2, 15, 100]),
    random.pick([tag, Buffer.of(0), Buffer.of(0xa0)]),
  ];
  const content = random.below(2)
    ? repeated(part, unpacked)
    : cbor.amplify(tag, random, seed, Math.min(unpacked, 2 * size));
  return uswid(2, [1], deflateSync(content));
}
