import { existsSync, readFileSync } from "node:fs";
import t from "tap";
import { createComid, displayComid } from "../../dist/index.js";
import { workspace } from "../support/command.js";
import { needs } from "../support/needs.js";
import { abc, comidTemplate } from "../support/samples.js";
import { digestOf, mcubootImage, opensbi } from "./firmware.js";
import { measured } from "./measured.js";

const image = mcubootImage({ algorithm: "sha384", type: 0x11 });
const files = { data: "abc", image: image.bytes, broken: image.bytes.subarray(0, 600) };

t.test("which versions and types apply to which file", async (t) => {
  const space = workspace(t, files);
  const table = [
    ["data", 1, 0, "1 ordinary"],
    ["data", -1, 0, "1 ordinary"],
    ["data", 0, 0, "1 ordinary"],
    ["data", 2, 0, "fingerprint-version"],
    ["data", 1, 1, "fingerprint-type"],
    ["data", 1, 63, "1 invalid-format"],
    ["data", 2, 63, "2 invalid-format"],
    ["image", 1, 0, "1 ordinary"],
    ["image", 0, 0, "2 ordinary"],
    ["image", 2, 1, "fingerprint-type"],
    ["image", 1, 63, "fingerprint-type"],
    ["broken", 1, 0, "1 ordinary"],
    ["broken", 2, 0, "2 invalid-format"],
    ["broken", 1, 63, "1 invalid-format"],
  ];
  for (const [name, version, type, expected] of table) {
    const result = await measured(space.path(name), { version, type });
    const outcome = result.digest ? `${result.version} ${result.type}` : result.codes;
    t.equal(outcome, expected, `${name} ${version} ${type}`);
    if (result.digest) t.equal(result.digest, outcome === "2 ordinary" ? image.hash : digestOf(files[name]));
  }
});

t.test("the command takes names and numbers, and standard input", async (t) => {
  const { corimkit } = workspace(t, files);
  t.match(corimkit("fingerprint --fpt-version -1 --fpt-type 0 -", { input: image.bytes }), {
    status: 0,
    stdout: `${image.hash}  -\n`,
  });
  t.match(corimkit("fingerprint --fpt-version 2 data image"), {
    status: 1,
    stdout: `${image.hash}  image\n`,
    stderr: /^data: error\[fingerprint-version\].*version 2 does not apply(?!.*serror)/,
  });
  t.match(corimkit("fingerprint --fpt-version 3 data"), {
    status: 2,
    stderr: /no fingerprint version "3"(?!.*serror)/,
  });
  t.match(corimkit("fingerprint --fpt-type flat data"), {
    status: 2,
    stderr: /no fingerprint type "flat"(?!.*serror)/,
  });
  t.match(corimkit("fingerprint --fpt-version 2 broken"), {
    status: 0,
    stderr: /^broken:byte 12: warning\[invalid-f/,
  });
  t.match(corimkit("fingerprint --stats data"), {
    stdout: `${abc}  data\n`,
    stderr: /^files: +1\nbytes: +3\n/,
  });
});

t.test("templates name a version and a type", needs(`${opensbi}.elf`), async (t) => {
  const space = workspace(t, files);
  const template = (...digests) => space.write("t.json", comidTemplate({ value: { digests } }));
  const { bytes } = await createComid(
    template({ file: `${opensbi}.elf`, "fpt-type": "loaded" }, { file: "image", "fpt-version": 2 }),
  );
  const { template: shown } = await displayComid(bytes);
  const base64 = (hex) => Buffer.from(hex, "hex").toString("base64");
  t.strictSame(shown.triples["reference-values"][0].measurements[0].value.digests, [
    `sha-256;${base64(digestOf(readFileSync(`${opensbi}.bin`)))}`,
    `sha-384;${base64(image.hash)}`,
  ]);

  space.write("r.json", { comids: [template({ file: "broken", "fpt-version": 2 })] });
  t.match(space.corimkit("build r.json -o out.cbor"), {
    status: 1,
    stderr: /error\[invalid-format\].*broken:byte 12/,
  });
  t.notOk(existsSync(space.path("out.cbor")));

  space.write("s.json", { payload: { from: ".", "fpt-version": 2 } });
  t.match(space.corimkit("coswid create -t s.json").stderr, /a folder's files are measured whole/);
});
