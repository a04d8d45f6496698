import { equal, ok } from "node:assert";
import { readFileSync } from "node:fs";
import { readElf } from "../../../src/containers/elf.js";
import { bufferSource, unlessInvalid } from "../../../src/containers/source.js";
import { measureSource } from "../../../src/fingerprint/measure-image.js";
import { fingerprintServer } from "../../../src/fingerprint/server/server.js";
import { digestOf, mcubootImage, memtest, opensbi, uBoot } from "../../fingerprint/firmware.js";
import { mayLeaveFolder, seedsOf } from "../seeds.js";

const signedFallback = "/usr/lib/shim/fbx64.efi.signed";
const powerPc = `${uBoot}/qemu-ppce500/uboot.elf`;
const request = { version: "original", type: "ordinary", algorithms: ["sha-256"], original: true };

/** Throws on any read outside the file, or of more than a chunk at once. */
export function guarded(bytes) {
  const { size, readInto } = bufferSource(bytes);
  return {
    size,
    readInto(target, offset) {
      ok(offset >= 0 && offset + target.length <= size, `read outside, at ${offset}`);
      ok(target.length <= 256 * 1024, `read of ${target.length} bytes`);
      readInto(target, offset);
    },
  };
}

function measured(bytes) {
  const { kind, type, digests, findings } = measureSource(guarded(bytes), request);
  if (type === "invalid-format") {
    equal(digests[0], digestOf(bytes));
    return false;
  }
  ok(digests?.length === 1 || findings.length > 0, "neither a digest nor a finding");
  // The flat image is checked as a list of extents, since hashing gigabytes of gaps would take seconds.
  const flat = kind === "elf" && unlessInvalid(() => readElf(guarded(bytes)).loaded());
  for (const { offset, length } of Array.isArray(flat) ? flat : []) {
    ok(length >= 0 && (offset === undefined || offset + length <= bytes.length), "an extent is outside");
  }
  return true;
}

/** `headersOf` gives a start and a length for each, in one flat list. */
function image(bytes, headersOf) {
  const numbers = headersOf(bytes);
  return {
    bytes,
    regions: numbers.flatMap((start, index) => (index % 2 ? [] : [[start, numbers[index + 1]]])),
  };
}

export const imageTargets = {
  elf: {
    syntax: "image",
    needs: [`${opensbi}.elf`, powerPc],
    seeds: () => [
      image(readFileSync(`${opensbi}.elf`), (bytes) => [4, 60, 64, 224, bytes.readUInt32LE(40), 640]),
      image(readFileSync(powerPc), (bytes) => [4, 48, 52, 96, bytes.readUInt32BE(32), 240]),
    ],
    drive: measured,
  },
  pe: {
    syntax: "image",
    needs: [memtest, signedFallback],
    seeds: () => [
      image(readFileSync(memtest), () => [0x3c, 4, 0x7a, 300]),
      image(readFileSync(signedFallback), (bytes) => {
        const coff = bytes.readUInt32LE(0x3c);
        return [coff, 500, coff + 168, 8, bytes.readUInt32LE(coff + 168), 180];
      }),
    ],
    drive: measured,
  },
  mcuboot: {
    syntax: "image",
    seeds: () =>
      [{ protect: true }, { order: "BE" }]
        .map(mcubootImage)
        .map(({ bytes, covered }) => image(bytes, () => [4, 28, covered - 12, 60])),
    drive: measured,
  },
  "requests to the line server": {
    syntax: "json",
    seeds: () =>
      seedsOf(
        ...[
          { command: "GetFpts", id: 1, fname: "artifacts/*.bin", fptver: 0, fpttype: 0, alg: "sha-256" },
          { command: "GetOrigFpts", fname: "artifacts/a.bin" },
          {
            command: "GetOrigFpts",
            fcode: "mcuboot",
            buf: mcubootImage().bytes.toString("base64", 0, 48),
            buflen: 48,
          },
          { command: "DisplayStatistics" },
        ].map((fields) => JSON.stringify(fields)),
      ),
    async drive(bytes, _, space) {
      if (mayLeaveFolder(bytes)) return false;
      const line = String(bytes).replace('"fname":"', (start) => start + space.path("./"));
      const { error, message } = await fingerprintServer(request, () => false).answer(line);
      ok(error === 0 || message, "a refusal without a reason");
      return error === 0;
    },
  },
};
