// Records as their specifications lay them out, for the cases that no tool writes.

const hexOf = (bytes) => Buffer.from(bytes).toString("hex").toUpperCase();
const sumOf = (bytes) => bytes.reduce((sum, byte) => sum + byte, 0);

export function hexRecord(type, offset, data = []) {
  const bytes = [data.length, offset >> 8, offset & 0xff, type, ...data];
  return `:${hexOf([...bytes, -sumOf(bytes)])}\n`;
}

export const hexEnd = hexRecord(1, 0);

/** Blocks of 256 bytes, as uf2conv writes them. */
export function uf2Of(bytes, address, { family = 0xe48bff56, flags = 0x2000 } = {}) {
  const count = Math.ceil(bytes.length / 256);
  return Buffer.concat(
    Array.from({ length: count }, (_, index) => {
      const block = Buffer.alloc(512);
      const size = bytes.copy(block, 32, 256 * index, 256 * (index + 1));
      const header = [0x0a324655, 0x9e5d5157, flags, address + 256 * index, size, index, count, family];
      for (const [at, word] of header.entries()) block.writeUInt32LE(word, 4 * at);
      block.writeUInt32LE(0x0ab16f30, 508);
      return block;
    }),
  );
}
