import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { join } from "node:path";
import t from "tap";
import { buildRelease, generateKey, signCorim } from "../../dist/index.js";
import { workspace } from "../support/command.js";
import { root } from "../support/needs.js";
import { cbor, comidNotation, meta } from "../support/samples.js";

const { bytes: key } = await generateKey();
const codesOf = (findings) => findings.map(({ code }) => code);

t.test("diff --fail-on alerts passes an upgrade, and fails a rollback", async (t) => {
  const withSvn = (id, svn) => cbor(comidNotation(`{1: {1: ${svn}}}`).replace('"x"', `"${id}"`));
  const { corimkit } = workspace(t, { a: withSvn("a", 4), b: withSvn("b", 5) });
  t.match(corimkit("diff a b --fail-on alerts"), { status: 0, stdout: /4 -> 5\n.*no alert/, stderr: /^$/ });
  t.match(corimkit("diff b a --fail-on alerts"), { status: 1, stderr: /raises svn-lowered/ });
  t.equal(corimkit("diff a b --fail-on changes").status, 1);
  t.equal(corimkit("diff a b --fail-on alert").status, 2);
});

t.test("init writes its target, and build --json gives the id and the digests", async (t) => {
  const { corimkit, read } = workspace(t, { key });
  const sha256 = (file) => createHash("sha256").update(read(file)).digest("hex");
  t.match(corimkit("init --target veraison-2608"), {
    stdout: "read by Veraison services v0.0.2606",
    stderr: /^$/,
  });
  corimkit("build -o unsigned");
  t.hasStrict(JSON.parse(corimkit("build -k key -o signed --json").stdout), {
    target: "veraison-2608",
    id: "gizmo-firmware-1.0.0",
    sha256: sha256("signed"),
    unsignedSha256: sha256("unsigned"),
  });
  t.match(corimkit("init old --kind psa --target veraison-2511 --strict"), {
    status: 0,
    stderr: /notice\[target-unknown\]/,
  });
});

t.test("signing a starter's stand-in ids and keys is a warning, and building them is none", async (t) => {
  for (const [kind, count] of Object.entries({ psa: 4, cca: 4, mcuboot: 1, "cca-realm": 1, firmware: 0 })) {
    const release = join(root, "templates", kind, "corimkit.yaml");
    const expected = Array(count).fill("placeholder");
    const { bytes } = await buildRelease(release, { strict: true });
    t.strictSame(codesOf((await buildRelease(release, { key })).findings), expected, kind);
    t.strictSame(codesOf((await signCorim(bytes, { key, meta })).findings), expected, kind);
  }
  const { corimkit, path } = workspace(t, { key });
  const line = ["build", join(root, "templates/psa"), "-k", "key", "-o", "out", "--strict"];
  t.match(corimkit(line), { status: 1, stderr: /error\[placeholder\].*replace-with-the-signer-key-hash/ });
  t.notOk(existsSync(path("out")));
});
