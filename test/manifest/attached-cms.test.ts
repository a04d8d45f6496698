import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import t from "tap";
import * as corimkit from "../../dist/index.js";
import { workspace } from "../support/command.js";
import { needs } from "../support/needs.js";
import { codesOf } from "../support/samples.js";

const digest = createHash("sha256").update("a").digest("hex");
const tag = `<SoftwareIdentity xmlns="http://standards.iso.org/iso/19770/-2/2015/schema.xsd"
  xmlns:sha256="http://www.w3.org/2001/04/xmlenc#sha256" tagId="gizmo" name="Gizmo" version="1">
  <Entity name="ACME" regid="acme.example" role="tagCreator"/>
  <Payload><File name="a" size="1" sha256:hash="${digest}"/></Payload>
</SoftwareIdentity>`;

t.test("a tag inside attached CMS is read wherever XML is", needs("openssl"), async (t) => {
  const space = workspace(t, { "tag.xml": tag, "root/a": "a" });
  const openssl = (line) =>
    t.equal(spawnSync("openssl", line.split(" "), { cwd: space.path(".") }).status, 0);
  for (const name of ["signer", "other"]) {
    openssl(
      `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=${name} -keyout ${name}.key -out ${name}.crt`,
    );
  }
  const sign = (flags) =>
    openssl(`cms -sign -binary -in tag.xml -signer signer.crt -inkey signer.key ${flags}`);
  const [xml, key, other, root] = ["tag.xml", "signer.crt", "other.crt", "root"].map(space.path);
  const coswid = (await corimkit.convert(xml, { to: "cbor" })).bytes;

  for (const form of ["DER", "PEM", "SMIME"]) {
    sign(`-nodetach -outform ${form} -out ${form}`);
    const file = space.path(form);
    await t.test(form, async (t) => {
      const shown = await corimkit.inspect(file);
      t.strictSame([shown.kind, shown.id], ["signed-swid", "gizmo"]);
      t.strictSame(shown.signatures[0].certificates, ["CN=signer"]);
      t.equal((await corimkit.displayCoswid(file)).template["software-name"], "Gizmo");
      t.equal((await corimkit.validateSwid(file)).tags[0].id, "gizmo");
      await t.resolves(corimkit.diff(xml, file));

      const { signature, rows } = await corimkit.exportReferenceValues(file);
      t.strictSame(
        [signature, rows[0].claimedSigner, rows[0].digests[0].hex],
        ["not-checked", "CN=signer", digest],
      );
      t.equal((await corimkit.exportReferenceValues(file, { key })).signature, "verified");
      t.equal((await corimkit.checkFiles(file, { root, key })).ok, true);
      await t.rejects(corimkit.checkFiles(file, { root, key: other }), { code: "signature-invalid" });
      const verdicts = [];
      for (const trust of [{}, { key }, { key: other }])
        verdicts.push((await corimkit.reportManifest(file, trust)).verdict);
      t.strictSame(verdicts, ["not-verified", "verified", "failed"]);

      t.strictSame(await codesOf(corimkit.convert(file, { to: "cbor" })), ["target-loss"]);
      t.strictSame((await corimkit.convert(file, { to: "cbor", allowLoss: true })).bytes, coswid);
    });
  }

  space.write("corimkit.yaml", "corim: { corim-id: gizmo }\ncoswids: [PEM]\n");
  t.match(space.corimkit("build -o out.cbor").stderr, /error\[target-loss\].*CMS signature/);
  t.equal(space.corimkit("build -o out.cbor --allow-loss").status, 0);

  const changed = Buffer.from(readFileSync(space.path("DER"), "latin1").replace("Gizmo", "Gadge"), "latin1");
  await t.rejects(
    corimkit.exportReferenceValues(changed, { key }),
    { code: "signature-invalid" },
    "a changed tag",
  );
  sign("-outform DER -out detached");
  t.equal((await corimkit.inspect(space.path("detached"))).kind, "der", "detached CMS holds no tag");
});
