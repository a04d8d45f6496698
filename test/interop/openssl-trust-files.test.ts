import t from "tap";
import { verifyCorim } from "../support/both-hosts.js";
import { needs } from "../support/needs.js";
import { accepted, pkiIn, refused } from "../support/pki.js";
import { codesOf, errorsOf } from "../support/samples.js";

const utf16 = (text) => Buffer.from(text, "utf16le");
const ways = {
  "with a BOM": (text) => `\ufeff${text}`,
  "with CRLF": (text) => text.replaceAll("\n", "\r\n"),
  "as UTF-16 by PowerShell": (text) => utf16(`\ufeff${text.replaceAll("\n", "\r\n")}`),
  "as big-endian UTF-16": (text) => utf16(`\ufeff${text}`).swap16(),
  "as UTF-16 without a BOM": utf16,
  "without a last line end": (text) => text.trimEnd(),
  "under a title in Latin-1": (text) => Buffer.from(`Société\n${text}`, "latin1"),
  "under a title that starts like CBOR": (text) => `Émetteur\n${text}`,
};

t.test("files of anchors and CRLs", needs("openssl"), async (t) => {
  const { ca, crl, der, leaf, openssl, signedWith, space, verdicts } = pkiIn(t);
  ca("root");
  ca("foreign");
  ca("ca", "root");
  leaf("signer", "ca");
  crl("root", "root");
  crl("ca", "ca");
  crl("revoking", "ca", { revoked: ["signer"] });
  const chain = ["signer", "ca"];
  const signed = signedWith(chain);
  const joined = (...files) => files.map(space.read).join("");
  const folder = (name, files) => {
    for (const [file, content] of Object.entries(files)) space.write(`${name}/${file}`, content);
    return space.path(name);
  };
  const anchoredBy = (anchor) => verifyCorim(signed, { trustAnchors: [anchor] });
  const checkedBy = (...crls) => verifyCorim(signed, { trustAnchors: [der("root")], crls });

  await t.test("OpenSSL's verdicts on the clean files", async (t) => {
    t.strictSame(await verdicts(chain, { anchor: ["foreign", "root"], crls: ["root", "ca"] }), accepted);
    t.strictSame(await verdicts(chain, { crls: ["root", "revoking"] }), refused("certificate-revoked"));
    t.strictSame(await verdicts(chain, { anchor: "foreign" }), refused("chain-untrusted"));
  });

  await t.test("anchors come as a bundle, as DER or in a folder", async (t) => {
    t.strictSame(
      await codesOf(anchoredBy(space.write("all.pem", joined("foreign.crt", "root.crl", "root.crt")))),
      [],
    );
    t.strictSame(await codesOf(anchoredBy(space.write("root.der", der("root")))), []);
    const strays = {
      "key.pem": joined("root.key"),
      "crl.pem": joined("root.crl"),
      "crl.der": der("root", "crl"),
    };
    const { anchor, findings } = await anchoredBy(folder("anchors", { ...strays, "ROOT.CER": der("root") }));
    t.equal(anchor, "CN=root");
    t.equal(findings.filter(({ code }) => code === "left-out").length, 3);
    t.strictSame(await codesOf(anchoredBy(folder("strays", strays))), ["no-files"]);
    const retired = { "a.crt": der("foreign"), "root.crt.old": der("root"), "old/root.crt": der("root") };
    t.strictSame(await codesOf(anchoredBy(folder("retired", retired))), ["chain-untrusted"]);
  });

  await t.test("anchors never come from the system", async (t) => {
    space.write("signed.cbor", signed);
    const system = folder("system", { "root.pem": joined("root.crt") });
    openssl("rehash system");
    const env = {
      SSL_CERT_FILE: `${system}/root.pem`,
      NODE_EXTRA_CA_CERTS: `${system}/root.pem`,
      SSL_CERT_DIR: system,
    };
    t.equal(space.run(["openssl", "verify", "-untrusted", "ca.crt", "signer.crt"], { env }).status, 0);
    t.match(space.corimkit("corim verify -f signed.cbor --trust-anchors foreign.crt", { env }), {
      status: 1,
      stderr: /leads to no trust anchor/,
    });
    t.match(space.corimkit("corim verify -f signed.cbor", { env }), { status: 2, stderr: /--trust-anchors/ });
  });

  for (const [name, expected] of [
    ["ca", []],
    ["revoking", ["certificate-revoked"]],
  ]) {
    await t.test(`the ${name} CRL is read in any form`, async (t) => {
      const bundle = joined("root.crl", `${name}.crl`);
      t.strictSame(await codesOf(checkedBy(space.write("crls.pem", bundle))), expected);
      t.strictSame(await codesOf(checkedBy(der("root", "crl"), der(name, "crl"))), expected);
      t.strictSame(await codesOf(checkedBy(Buffer.concat([der("root", "crl"), der(name, "crl")]))), expected);
      const files = { "a.crl": der("root", "crl"), "0123abcd.r0": joined(`${name}.crl`) };
      t.strictSame(await codesOf(checkedBy(folder(name, files))), expected);
      const strays = {
        "root.pem": joined("root.crt"),
        "root.der": der("root"),
        "key.pem": joined("root.key"),
      };
      t.strictSame(await codesOf(checkedBy(folder(name, strays))), expected, "beside certificates and keys");
      for (const [way, save] of Object.entries(ways)) {
        const [anchors, crls] = [joined("foreign.crt", "root.crt"), bundle].map((text) =>
          Buffer.from(save(text)),
        );
        t.strictSame(
          await codesOf(verifyCorim(signed, { trustAnchors: [anchors], crls: [crls] })),
          expected,
          way,
        );
      }
    });
  }

  await t.test("a damaged file, or one of another kind, is named with its fix", async (t) => {
    const fails = async (read, content, message) => {
      const file = space.write("given", content);
      t.match(await errorsOf(read(file)), [{ file, message }], String(message));
    };
    await fails(checkedBy, der("ca", "crl").subarray(0, -9), /cut short.*fetch it again/);
    await fails(
      checkedBy,
      joined("root.crl", "ca.crl").slice(0, -60),
      /CRL 2 is damaged or cut short; fetch it again/,
    );
    await fails(checkedBy, `${joined("root.crl")}-----BEGIN X509`, /CRL 2 is damaged or cut short/);
    await fails(checkedBy, joined("root.crt"), /this is a certificate; a CRL is needed/);
    await fails(checkedBy, der("root"), /a CRL is needed/);
    await fails(checkedBy, "", /this is empty; a CRL is needed/);
    await fails(anchoredBy, joined("root.crl"), /this is a CRL; a certificate is needed/);
    await fails(anchoredBy, joined("root.key"), /this is a private key; a certificate is needed/);
    await fails(anchoredBy, der("root").subarray(0, -9), /cut short.*fetch it again/);
    await fails(
      anchoredBy,
      joined("root.crt", "ca.crt").slice(0, -60),
      /certificate 2 is damaged or cut short/,
    );
    const cut = folder("cut", {
      "a.pem": joined("root.crl", "ca.crl"),
      "b.der": der("revoking", "crl").subarray(0, -9),
    });
    t.match(
      await errorsOf(checkedBy(cut)),
      [{ file: /b\.der$/ }],
      "a folder's damaged CRL is not passed over",
    );
    t.strictSame(await codesOf(checkedBy(folder("none", { "root.pem": joined("root.crt") }))), ["no-files"]);
  });
});
