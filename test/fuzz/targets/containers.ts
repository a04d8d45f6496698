import { ok, strictEqual } from "node:assert";
import { candidatesOf } from "../../../src/containers/measure/candidates.js";
import { attempt } from "../../../src/containers/measure/faults.js";
import { measure } from "../../../src/containers/measure/measure.js";
import { open } from "../../../src/containers/measure/opened.js";
import { digestOf, mcubootImage, memtest } from "../../fingerprint/firmware.js";
import { makeFit } from "../../fingerprint/packages.js";
import { hexEnd, hexRecord, uf2Of } from "../../fingerprint/records.js";
import { workspace } from "../../support/command.js";
import { seedsOf } from "../seeds.js";
import { guarded } from "./images.js";

/** Hashing gigabytes of gaps or holes is within the limits, and would take seconds. */
const MOST_BYTES = 1 << 24;

function examined(bytes) {
  const findings = [];
  const note = (finding) => findings.push(finding);
  const opened = open(guarded(bytes));
  const members = attempt(note, () => opened.members(note)) ?? [];
  if (members.some(({ size }) => size > MOST_BYTES)) return false;
  const [whole, ...others] = candidatesOf(opened, { mostGapBytes: MOST_BYTES }, note);
  strictEqual(whole.digest, digestOf(bytes));
  for (const { choices, algorithm, digest } of others.slice(0, 8)) {
    strictEqual(measure(open(guarded(bytes)), choices, [algorithm], note).digests[0], digest);
  }
  ok(
    findings.every(({ message }) => !/NaN|undefined/.test(message)),
    "a message is garbled",
  );
  return others.length > 0;
}

/** The same, after making each line's checksum right, so that a mutant gets past it. */
function withChecksums(sum) {
  const mended = (_, digits) => {
    const checksum = Buffer.from(digits, "hex").reduce((rest, byte) => rest - byte, sum);
    return digits + Buffer.of(checksum).toString("hex");
  };
  return (bytes) => {
    examined(
      Buffer.from(
        bytes.toString("latin1").replace(/(?<=^:|^S\d)((?:[\dA-F]{2}){1,260})[\dA-F]{2}$/gm, mended),
        "latin1",
      ),
    );
    return examined(bytes);
  };
}

/** What the commands write to `out`, in a folder with an MCUboot image and some other files. */
function made(scope, ...scripts) {
  const space = workspace(scope, { "app.img": mcubootImage().bytes, [`${"long/".repeat(22)}a`]: "a" });
  space.prepare(["sh", "-c", "ln app.img hard; ln -s app.img soft; echo x | dd of=holes bs=8k seek=2"]);
  return scripts.map((script) => {
    if (typeof script === "function") script(space);
    else space.prepare(["sh", "-c", `rm -f out; ${script}`]);
    return { bytes: space.read("out") };
  });
}

const files = "app.img hard soft holes long/*/*/*/*/*/*/*/*/*/*/*/*/*/*/*/*/*/*/*/*/*/a";
const target = (needs, seeds, drive = examined) => ({ syntax: "image", quick: 200, needs, seeds, drive });
const allTypes = [
  hexRecord(2, 0, [0, 1]),
  hexRecord(0, 0, [1]),
  hexRecord(3, 0, [0, 0, 0, 0]),
  hexRecord(4, 0, [0, 1]),
  hexRecord(5, 0, [0, 0, 0, 0]),
  hexEnd,
].join("");

export const containerTargets = {
  "Intel HEX": target(
    ["srec_cat"],
    (scope) => [
      ...made(scope, "srec_cat app.img -binary -o out -intel"),
      ...seedsOf(allTypes, Buffer.from(`\ufeff${allTypes}`, "utf16le")),
    ],
    withChecksums(0),
  ),
  "S-record": target(
    ["srec_cat"],
    (scope) => made(scope, "srec_cat app.img -binary -execution-start-address=0 -o out"),
    withChecksums(0xff),
  ),
  UF2: target([], () => [
    {
      bytes: uf2Of(mcubootImage().bytes, 0x1000),
      regions: [
        [0, 64],
        [508, 36],
        [1024, 32],
      ],
    },
  ]),
  FIT: target(["mkimage", "dtc"], (scope) =>
    made(
      scope,
      ...[[], ["-E"]].map(
        (flags) => (space) => makeFit(space, "out", { app: "app.img" }, ["crc32"], ...flags),
      ),
    ),
  ),
  FIP: target(["fiptool"], (scope) =>
    made(scope, "fiptool create --tb-fw app.img --nt-fw hard out").map((seed) => ({
      ...seed,
      regions: [[0, 136]],
    })),
  ),
  "PE sections": target([memtest], (scope) =>
    made(scope, `cp ${memtest} out`).map((seed) => ({ ...seed, regions: [[0x7a, 400]] })),
  ),
  tar: target(
    ["tar"],
    (scope) =>
      made(
        scope,
        ...["--format=gnu", "--format=pax", "-z"].map((flag) => `tar -b1 -S ${flag} -cf out ${files}`),
      ),
    (bytes) => {
      examined(withHeaderChecksums(bytes));
      return examined(bytes);
    },
  ),
  zip: target(["zip"], (scope) =>
    made(scope, ...["-9", "-fz"].map((flag) => `zip -qy ${flag} out.zip ${files}; mv out.zip out`)),
  ),
};

function withHeaderChecksums(bytes) {
  const copy = Buffer.from(bytes);
  for (let at = 0; at + 512 <= copy.length; at += 512) {
    if (copy.toString("latin1", at + 257, at + 262) !== "ustar") continue;
    const sum = copy
      .fill(" ", at + 148, at + 156)
      .subarray(at, at + 512)
      .reduce((total, byte) => total + byte, 0);
    copy.write(`${sum.toString(8).padStart(6, "0")}\0`, at + 148);
  }
  return copy;
}
