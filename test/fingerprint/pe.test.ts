import { readFileSync } from "node:fs";
import t from "tap";
import { workspace } from "../support/command.js";
import { needs } from "../support/needs.js";
import { edited, flipped, memtest, shim, signedShim, systemdBoot } from "./firmware.js";
import { measured } from "./measured.js";

const pesign = (space, file) => /[\da-f]{64}/.exec(space.prepare(["pesign", "-h", "-i", file]).stdout)[0];
const original = { original: true };

/** The signed shim, and where its certificate table and that table's two entries are. */
function twiceSigned() {
  const bytes = readFileSync(signedShim);
  const directory = bytes.readUInt32LE(0x3c) + 24 + 112 + 32;
  const first = bytes.readUInt32LE(directory);
  return { bytes, directory, first, second: first + Math.ceil(bytes.readUInt32LE(first) / 8) * 8 };
}

t.test("version 2 is pesign's hash", needs("pesign", shim, signedShim, systemdBoot, memtest), async (t) => {
  const space = workspace(t);
  const withTail = (file) => Buffer.concat([readFileSync(file), Buffer.from("trailing data")]);
  const tails = [memtest, signedShim].map((file, index) => space.write(`tail-${index}`, withTail(file)));
  for (const file of [shim, signedShim, "/usr/lib/shim/mmx64.efi.signed", systemdBoot, memtest, ...tails]) {
    t.hasStrict(
      await measured(file, { version: 2 }),
      { kind: "pe", digest: pesign(space, file), codes: "" },
      file,
    );
  }
});

t.test("every signature's digest is recomputed", needs(shim, signedShim), async (t) => {
  const space = workspace(t);
  const { bytes, directory, first, second } = twiceSigned();
  const verdict = async (content) => (await measured(space.write("x", content), original)).original;
  const digest = Buffer.from((await measured(signedShim, { version: 2 })).digest, "hex");
  t.equal(await verdict(bytes), "intact");
  t.equal(await verdict(readFileSync(shim)), "n/a");
  t.equal(await verdict(flipped(bytes, directory - 32 - 48)), "intact", "the checksum is not covered");
  t.equal(
    await verdict(flipped(bytes, bytes.indexOf(digest, second))),
    "modified",
    "the second alone differs",
  );

  const unpadded = Buffer.concat([bytes.subarray(0, second), Buffer.alloc(3), bytes.subarray(second)]);
  unpadded.writeUInt32LE(second - first + 3, first);
  unpadded.writeUInt32LE(unpadded.length - first, directory + 4);
  t.equal(await verdict(unpadded), "intact", "the second is not aligned");
  t.equal(
    await verdict(flipped(unpadded, unpadded.indexOf(digest, second))),
    "modified",
    "and is still read",
  );

  space.write("x", flipped(bytes, 0x30000));
  t.match(space.corimkit(`fingerprint --original x ${signedShim}`), {
    status: 1,
    stdout: `intact  ${signedShim}\nmodified  x\n`,
    stderr: /^x: error\[original-modified\]/,
  });
});

t.test("version 0 takes the signature's algorithm", needs("osslsigncode", "openssl", memtest), async (t) => {
  const space = workspace(t);
  space.prepare(
    "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout k -out c -subj /CN=t".split(
      " ",
    ),
  );
  for (const [hash, algorithm] of [
    ["sha384", "sha-384"],
    ["sha512", "sha-512"],
    ["sha1", "sha-256"],
  ]) {
    space.prepare([
      "osslsigncode",
      "sign",
      "-h",
      hash,
      "-key",
      "k",
      "-certs",
      "c",
      "-in",
      memtest,
      "-out",
      hash,
    ]);
    const result = await measured(space.path(hash), { version: 0, original: true });
    t.hasStrict(result, { version: 2, algorithm, original: "intact" }, hash);
    t.equal(space.read(hash).includes(Buffer.from(result.digest, "hex")), hash !== "sha1");
  }
});

t.test("an original of an unknown algorithm is refused", needs(signedShim), async (t) => {
  const { bytes, first } = twiceSigned();
  const [sha256, sha3] = ["01", "08"].map((arc) => Buffer.from(`06096086480165030402${arc}`, "hex"));
  const newer = edited(bytes, (copy) => {
    for (let at = copy.indexOf(sha256, first); at >= 0; at = copy.indexOf(sha256, at)) sha3.copy(copy, at);
  });
  const file = workspace(t).write("x", newer);
  t.match(await measured(file, { version: 0 }), {
    codes: "original-unknown",
    message: /2\.16\.840\.1\.101\.3\.4\.2\.8;/,
  });
  t.equal((await measured(file, { version: 2 })).digest, (await measured(signedShim, { version: 2 })).digest);
});

t.test("text that starts with MZ is data", async (t) => {
  t.equal((await measured(workspace(t).write("x", "MZ is a country code.\n".repeat(9)))).kind, "data");
});
