import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { command } from "../paths.js";
import { noise } from "./fingerprints.js";
import { measure } from "./rows.js";
import { outputOf } from "./timing.js";

const MiB = 1024 * 1024;

/**
 * The file is as objcopy writes it: records of 16 bytes, with CRLF.
 * @param {string} parent folder
 * @param {number} size of the image, in bytes
 * @returns {import("./workloads.js").Workload}
 */
function flatHex(parent, size) {
  const [image, hex] = [join(parent, `image-${size}.bin`), join(parent, `image-${size}.hex`)];
  writeFileSync(image, noise()(size));
  execFileSync("objcopy", ["-I", "binary", "-O", "ihex", "--change-addresses", "0x8000000", image, hex]);
  return {
    ours: [process.execPath, command, "fingerprint", "--as", "flat", hex],
    peer: ["sh", "-c", 'objcopy -I ihex -O binary "$0" "$1" && sha256sum "$1"', hex, image],
    answer: (argv) => outputOf(argv).slice(0, 64),
  };
}

/** @param {string} folder */
export function containerRows(folder) {
  measure(
    "fingerprint --as flat, HEX of 32 MiB",
    flatHex(folder, 32 * MiB),
    flatHex(folder, Math.round(3.2 * MiB)),
    {
      bar: {
        peer: "objcopy",
        required: "as fast (goal 3x)",
        judge: (ours, peer) => [`${(peer / ours).toFixed(1)}x as fast`, ours <= peer],
      },
      mostMemory: 200,
    },
  );
}
