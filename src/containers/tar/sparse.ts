import { latin1Text } from "../../core/bytes.js";
import { failure } from "../../core/findings.js";
import { MOST_GAP_BYTES, MOST_GAP_GIB, type PlacedRun, placed } from "../placed.js";
import { InvalidFormat, type Source } from "../source.js";
import { BLOCK_SIZE, checkedSize, numberAt } from "./header.js";

const MOST_MAP_BLOCKS = 8192;

/** Which parts of a sparse file are stored. */
export interface SparseMap {
  /** The start and the length of each, in one flat list. */
  readonly numbers: readonly number[];
  readonly realSize: number;
  /** The number of bytes that the map takes up between the header and the data. */
  readonly length: number;
}

/** Gives the block of this number after the header. */
type Blocks = (index: number) => Uint8Array;

function tooLong(at: number): InvalidFormat {
  return new InvalidFormat("the map of a sparse file has no end", at);
}

/** In GNU's format, the header has four entries, and further blocks have 21 each. */
export function gnuSparseMap(header: Uint8Array, blocks: Blocks, at: number): SparseMap {
  const numbers: number[] = [];
  let [block, from, to, count] = [header, 386, 482, 0];
  for (;;) {
    for (let field = from; field < to && block[field] !== 0; field += 12)
      numbers.push(checkedSize(numberAt(block, field, 12), at));
    if (block[to] === 0)
      return { numbers, realSize: checkedSize(numberAt(header, 483, 12), at), length: count * BLOCK_SIZE };
    if (count === MOST_MAP_BLOCKS) throw tooLong(at);
    [block, from, to] = [blocks(count++), 0, 504];
  }
}

/** In pax, version 1.0 has the map before the data, 0.1 in one record, and 0.0 in two records for each part. */
export function paxSparseMap(
  records: readonly [string, string][],
  blocks: Blocks,
  at: number,
): SparseMap | undefined {
  const values = (pattern: RegExp): string[] =>
    records.filter(([key]) => pattern.test(key)).map(([, value]) => value);
  const [size] = values(/^GNU\.sparse\.(?:real)?size$/);
  if (size === undefined) return undefined;
  const mapOf = (texts: string[], length: number): SparseMap => ({
    numbers: texts.map((text) => checkedSize(text, at)),
    realSize: checkedSize(size, at),
    length,
  });
  if (values(/^GNU\.sparse\.major$/)[0] !== "1") {
    return mapOf(
      values(/^GNU\.sparse\.(?:map|offset|numbytes)$/).flatMap((text) => text.split(",")),
      0,
    );
  }
  const lines: string[] = [];
  for (let count = 0, rest = ""; count < MOST_MAP_BLOCKS && rest.length < BLOCK_SIZE; ) {
    lines.push(...(rest + latin1Text(blocks(count++))).split("\n"));
    rest = lines.pop() as string;
    const end = 1 + 2 * checkedSize(lines[0], at);
    if (lines.length >= end) return mapOf(lines.slice(1, end), count * BLOCK_SIZE);
  }
  throw tooLong(at);
}

/** The file with its holes, from the parts that are stored. */
export function withHoles(stored: Source, { numbers, realSize }: SparseMap, at: number): Source {
  const runs: PlacedRun[] = [];
  let [offset, end] = [0, 0];
  for (let index = 0; index < numbers.length; index += 2) {
    const [start = 0, length = Number.NaN] = numbers.slice(index, index + 2);
    if (start < end) throw new InvalidFormat("the parts of a sparse file overlap", at);
    if (length > 0) runs.push({ start, offset, length });
    [offset, end] = [offset + length, start + length];
  }
  if (offset !== stored.size || end > realSize)
    throw new InvalidFormat("the map of a sparse file does not fit its size", at);
  if (realSize - offset <= MOST_GAP_BYTES) return placed(stored, runs, realSize);
  throw failure(
    "limit-size",
    `a sparse file has more than ${MOST_GAP_GIB} GiB of holes; unpack it, and measure the file`,
    { offset: at },
  );
}
