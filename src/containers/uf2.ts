import { viewOf } from "../core/bytes.js";
import { failure } from "../core/findings.js";
import type { Container, Memory } from "./container.js";
import { addRun, addressText, type LoadedRun, memoryOf, refuseBeyond32Bits } from "./memory.js";
import { InvalidFormat, type Source, viewAt } from "./source.js";

const BLOCK_SIZE = 512;
const HEADER_SIZE = 32;
const MOST_PAYLOAD = 476;
const [MAGIC_START_0, MAGIC_START_1, MAGIC_END] = [0x0a324655, 0x9e5d5157, 0x0ab16f30];
const [NOT_MAIN_FLASH, FILE_CONTAINER, FAMILY_ID_PRESENT] = [0x1, 0x1000, 0x2000];

interface Block {
  readonly at: number;
  readonly flags: number;
  readonly targetAddr: number;
  readonly payloadSize: number;
  readonly blockNo: number;
  readonly numBlocks: number;
  readonly family: number | undefined;
}

export const uf2: Container<"uf2"> = {
  name: "uf2",
  description: "a UF2 file",
  recognises: (head) => head[0] === 0x55 && head.length >= 8 && startsBlock(viewOf(head)),
  transport: true,
  memory: readUf2,
};

function startsBlock(view: DataView): boolean {
  return view.getUint32(0, true) === MAGIC_START_0 && view.getUint32(4, true) === MAGIC_START_1;
}

function readUf2(source: Source): Memory {
  const runs: LoadedRun[] = [];
  const numbering = blockNumbering();
  let first: Block | undefined;
  for (let at = 0; at < source.size; at += BLOCK_SIZE) {
    const block = readBlock(source, at);
    const { flags, targetAddr, payloadSize } = block;
    numbering.add(block);
    if (flags & NOT_MAIN_FLASH) continue;
    if (flags & FILE_CONTAINER) {
      throw failure(
        "unsupported",
        "this block is part of a file, and not of flash; measure that file itself",
        { offset: at },
      );
    }
    first ??= block;
    if (block.family !== first.family) throw twoFamilies(first, block);
    refuseBeyond32Bits(targetAddr, payloadSize, { offset: at });
    if (payloadSize > 0)
      addRun(runs, { start: targetAddr, offset: at + HEADER_SIZE, length: payloadSize, at }, { offset: at });
  }
  const memory = memoryOf(runs, source, "offset");
  numbering.check(source.size);
  return memory;
}

function readBlock(source: Source, at: number): Block {
  const view = viewAt(source, at, BLOCK_SIZE, "the block");
  const word = (offset: number): number => view.getUint32(offset, true);
  if (!startsBlock(view) || word(BLOCK_SIZE - 4) !== MAGIC_END) {
    throw new InvalidFormat("the block lacks the magic numbers of UF2", at);
  }
  const [flags, payloadSize] = [word(8), word(16)];
  if (payloadSize > MOST_PAYLOAD) {
    throw new InvalidFormat(
      `the block claims ${payloadSize} bytes of data, and has room for ${MOST_PAYLOAD}`,
      at + 16,
    );
  }
  const family = flags & FAMILY_ID_PRESENT ? word(28) : undefined;
  return { at, flags, targetAddr: word(12), payloadSize, blockNo: word(20), numBlocks: word(24), family };
}

function twoFamilies(first: Block, second: Block): Error {
  const [one, other] = [first, second].map(({ family }) =>
    family === undefined ? "none" : addressText(family),
  );
  return failure(
    "invalid-format",
    `the blocks are for two families, ${one} and, from here on, ${other}, and a device takes only its own; measure the ELF, or a UF2 of one family`,
    { offset: second.at },
  );
}

/**
 * Checks that no block is missing. UF2 has no end record, so only the block numbers show that. Concatenated files each
 * count from 0, so every number must occur equally often.
 */
function blockNumbering(): { add(block: Block): void; check(end: number): void } {
  const countsByTotal = new Map<number, Map<number, number>>();
  return {
    add({ blockNo, numBlocks, at }) {
      if (blockNo >= numBlocks)
        throw new InvalidFormat(
          `the block has the number ${blockNo} in a file of ${numBlocks} blocks`,
          at + 20,
        );
      const counts = countsByTotal.get(numBlocks) ?? new Map<number, number>();
      countsByTotal.set(numBlocks, counts.set(blockNo, (counts.get(blockNo) ?? 0) + 1));
    },
    check(end) {
      for (const [total, counts] of countsByTotal) {
        let most = 0;
        for (const count of counts.values()) most = Math.max(most, count);
        for (let number = 0; number < total; number++) {
          if (counts.get(number) !== most)
            throw new InvalidFormat(`block ${number} of ${total} is missing`, end);
        }
      }
    },
  };
}
