import { hash } from "node:crypto";
import t from "tap";
import { workspace } from "../support/command.js";
import { digestOf, noise, ovmf, refusal } from "./images.js";

/** The well-known value of a PCR that holds only EV_SEPARATOR. */
const separator = hash("sha256", Buffer.alloc(4));
const afterSeparator = "3d458cfe55cc03ea1f443f1562beec8df51c75e14a9fcf9a7234a13f198e7969";

t.test("extend", async (t) => {
  t.equal(await digestOf("extend", { digests: [separator] }), afterSeparator);
  const [a, b] = ["aa".repeat(48), "bb".repeat(48)];
  t.equal(await digestOf("extend", { digests: [b], initial: a }), hash("sha384", Buffer.from(a + b, "hex")));
  for (const [options, message] of [
    [{ digests: [] }, /at least one/],
    [{ digests: [separator, a] }, /number 2 of --digests has 48 bytes/],
    [{ digests: [a], alg: "sha-256" }, /needs 32/],
    [{ digests: [a], initial: "00" }, /--initial has 1 bytes/],
  ]) {
    t.match(await refusal("extend", options), { code: "usage", message });
  }
});

t.test("the digests of extend keep their order, however they are given", async (t) => {
  const { corimkit } = workspace(t);
  const other = "ab".repeat(32);
  const expected = `${hash("sha256", Buffer.from(afterSeparator + other, "hex"))}\n`;
  for (const between of [" ", ",", " --digests "]) {
    t.equal(corimkit(`measure extend --digests ${separator}${between}${other}`).stdout, expected);
  }
  t.match(corimkit(`measure extend --digests ${other} ${other} --digests ${other}`), {
    status: 2,
    stdout: /^$/,
  });
});

t.test("a value a line, or JSON; and nothing after an error", async (t) => {
  const { corimkit } = workspace(t, { "OVMF.fd": ovmf(), other: noise(4096) });
  const [two, three] = await Promise.all(
    [2, 3].map((vcpus) => digestOf("snp", { ovmf: ovmf(), vcpus, vmm: "gce" })),
  );
  const line = "measure snp --vmm gce --vcpus 2..3 --ovmf";
  t.equal(corimkit(`${line} -`, { input: ovmf() }).stdout, `${two}\n${three}\n`);
  t.strictSame(JSON.parse(corimkit(`${line} OVMF.fd --json`).stdout), {
    ok: true,
    kind: "snp",
    algorithm: "sha-384",
    measurements: [
      { vcpus: 2, digest: two },
      { vcpus: 3, digest: three },
    ],
    findings: [],
  });
  t.match(corimkit(`${line} other`), {
    status: 1,
    stdout: /^$/,
    stderr: /^other:byte 4046: error\[wrong-kind\]/,
  });
  t.match(corimkit(`${line} absent`), { status: 1, stdout: /^$/, stderr: /file-missing/ });
});
