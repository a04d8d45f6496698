import { readFileSync } from "node:fs";
import fc from "fast-check";
import t from "tap";
import { readElf } from "../../src/fingerprint/images/elf.js";
import { bufferSource, unlessInvalid } from "../../src/fingerprint/images/source.js";
import { measureSource } from "../../src/fingerprint/measure.js";
import { needs } from "../support/needs.js";
import { digestOf, edited, mcubootImage, memtest, opensbi, uBoot } from "./firmware.js";

const signedFallback = "/usr/lib/shim/fbx64.efi.signed";
const powerPc = `${uBoot}/qemu-ppce500/uboot.elf`;

/** Fails the test on any read outside the file, or of more than a chunk at once. */
function guarded(bytes) {
  const { size, readInto } = bufferSource(bytes);
  return {
    size,
    readInto(target, offset) {
      if (!(offset >= 0 && offset + target.length <= size)) throw new Error(`read outside, at ${offset}`);
      if (target.length > 256 * 1024) throw new Error(`read of ${target.length} bytes`);
      readInto(target, offset);
    },
  };
}

function mutants(bytes, regions) {
  const place = fc.oneof(
    ...regions.map(([min, length]) => fc.noBias(fc.integer({ min, max: min + length - 1 }))),
  );
  const value = fc.oneof(
    fc.uint8Array({ minLength: 1, maxLength: 4 }),
    fc.constantFrom(...[2, 4, 8].flatMap((size) => [Buffer.alloc(size, 0xff), Buffer.alloc(size)])),
  );
  const cut = fc
    .option(place, { freq: 2 })
    .chain((at) => fc.constantFrom(at ?? undefined, undefined, undefined));
  return fc
    .tuple(fc.array(fc.tuple(place, value), { minLength: 1, maxLength: 3 }), cut)
    .map(([changes, end]) =>
      edited(bytes, (copy) => {
        for (const [at, patch] of changes) Buffer.from(patch).copy(copy, at);
      }).subarray(0, end),
    );
}

function holdsFor(t, bytes, regions) {
  const types = new Set();
  const property = fc.property(mutants(bytes, regions), (mutant) => {
    const request = { version: "original", type: "ordinary", algorithms: ["sha-256"], original: true };
    const { kind, type, digests, findings } = measureSource(guarded(mutant), request);
    types.add(type);
    if (type === "invalid-format") return digests[0] === digestOf(mutant) && findings[0].code === type;
    // The flat image is checked as a list of extents, since hashing gigabytes of gaps would take seconds.
    const flat = kind === "elf" && unlessInvalid(() => readElf(guarded(mutant)).loaded());
    const inside = ({ offset, length }) =>
      length >= 0 && (offset === undefined || offset + length <= mutant.length);
    return (digests?.length === 1 || findings.length > 0) && (!Array.isArray(flat) || flat.every(inside));
  });
  t.doesNotThrow(() => fc.assert(property, { seed: 2048, numRuns: 600 }));
  t.ok(types.has("ordinary") && types.has("invalid-format"), "some mutants are well-formed, and some not");
}

t.test("mutated ELF headers", needs(`${opensbi}.elf`, powerPc), async (t) => {
  const [wide, big] = [readFileSync(`${opensbi}.elf`), readFileSync(powerPc)];
  holdsFor(t, wide, [
    [4, 60],
    [64, 224],
    [wide.readUInt32LE(40), 640],
  ]);
  holdsFor(t, big, [
    [4, 48],
    [52, 96],
    [big.readUInt32BE(32), 240],
  ]);
});

t.test("mutated PE headers and signatures", needs(memtest, signedFallback), async (t) => {
  holdsFor(t, readFileSync(memtest), [
    [0x3c, 4],
    [0x7a, 300],
  ]);
  const signed = readFileSync(signedFallback);
  const coff = signed.readUInt32LE(0x3c);
  holdsFor(t, signed, [
    [coff, 500],
    [coff + 168, 8],
    [signed.readUInt32LE(coff + 168), 180],
  ]);
});

t.test("mutated MCUboot headers and TLVs", async (t) => {
  const { bytes, covered } = mcubootImage({ protect: true });
  holdsFor(t, bytes, [
    [4, 28],
    [covered - 12, 60],
  ]);
});
