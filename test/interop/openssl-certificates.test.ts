// Our reading of certificates, against that of OpenSSL behind Node's X509Certificate.
import { X509Certificate } from "node:crypto";
import t from "tap";
import { verifyCorim as verifyOnNode } from "../../dist/index.js";
import { verifyCorim as verifyOnWeb } from "../../dist/web.js";
import { sameKey } from "../../src/signing/keys/public-key.js";
import { certificateAnchor } from "../../src/signing/x509/anchor.js";
import { parseCertificate } from "../../src/signing/x509/certificate.js";
import { fitsAsIssuer, isValidCa } from "../../src/signing/x509/issuance.js";
import { findPath } from "../../src/signing/x509/path.js";
import { isSignedBy } from "../../src/signing/x509/signature-algorithms.js";
import { itemsIn, tlv } from "../support/der.js";
import { needs } from "../support/needs.js";
import { signerExtensions } from "../support/openssl.js";
import { crlIssuerExtensions, pkiIn } from "../support/pki.js";
import { codesOf } from "../support/samples.js";

function byOpenssl(der) {
  try {
    const certificate = new X509Certificate(der);
    return certificate.raw.equals(der) && certificate.publicKey ? certificate : undefined;
  } catch {
    return undefined;
  }
}

/** Each item, however deep, left out, doubled, emptied, padded, and with other tags. */
function* mutantsOf(item) {
  const [tag, length] = item;
  const content = item.subarray(length < 128 ? 2 : length - 126);
  yield* [[], [item, item], [tlv(tag)], [tlv(tag, "00", content)], [tlv(tag, "ff", content)]];
  for (const other of [0x02, 0x0c, 0x1e, 0x81]) yield [tlv(other, content)];
  // Here, only the value of an extension is an OCTET STRING that starts as one of these.
  const isWrapper = tag === 0x04 && [0x03, 0x04, 0x30].includes(content[0]) && content.length !== 20;
  const parts = tag & 0x20 || isWrapper ? itemsIn(item) : [];
  for (const [index, part] of parts.entries())
    for (const changed of mutantsOf(part)) yield [tlv(tag, ...parts.toSpliced(index, 1, ...changed))];
}

t.test("certificates", needs("openssl"), async (t) => {
  const { space, openssl, ca, leaf, der, signedWith } = pkiIn(t);
  const linked = "subjectKeyIdentifier=hash\nauthorityKeyIdentifier=keyid,issuer:always";
  const more = [
    "subjectAltName=DNS:a.example,RID:1.2.3,otherName:1.2.4;UTF8:x",
    "nameConstraints=permitted;DNS:example",
    "crlDistributionPoints=URI:http://example.invalid/a.crl",
    "extendedKeyUsage=codeSigning",
    "nsCertType=objCA",
  ].join("\n");
  ca("root");
  ca("sub", "root", { extensions: `${crlIssuerExtensions}\n${linked}\n${more}` });
  leaf("signer", "sub", { extensions: `${signerExtensions}\n${linked}` });

  t.test("no change to a CA's certificate gets it further here than in OpenSSL", async (t) => {
    const [ourRoot, ourLeaf] = ["root", "signer"].map((name) => parseCertificate(der(name)));
    const [root, signer] = ["root", "signer"].map((name) => byOpenssl(der(name)));
    const wrong = [];
    const signed = new Set();
    const tally = { read: 0, ca: 0, below: 0, above: 0, signed: 0 };
    for (const parts of [[der("sub")], ...mutantsOf(der("sub"))]) {
      const bytes = Buffer.concat(parts);
      const ours = parseCertificate(bytes);
      if (!ours) continue;
      const theirs = byOpenssl(bytes);
      const answers = {
        read: [true, theirs],
        ca: [isValidCa(ours), theirs?.ca],
        below: [fitsAsIssuer(ourRoot, ours), theirs?.checkIssued(root)],
        above: [fitsAsIssuer(ours, ourLeaf), theirs && signer.checkIssued(theirs)],
        signed: [await isSignedBy(ours, ourRoot.publicKey), theirs?.verify(root.publicKey)],
      };
      if (answers.signed[0]) signed.add(bytes.toString("hex"));
      for (const [question, [here, there]] of Object.entries(answers)) {
        if (here) tally[question]++;
        if (here && !there) wrong.push(`${question}: ${bytes.toString("hex")}`);
      }
    }
    t.strictSame(wrong, []);
    t.strictSame([...signed], [der("sub").toString("hex")], "only the unchanged one is signed");
    for (const question of ["ca", "below", "above"])
      t.ok(tally[question] > 50 && tally[question] < tally.read, question);
  });

  t.test("names are printed as OpenSSL prints them", async (t) => {
    const subjects = [
      '/C=DE/O=#A, "B" <c>; d\\\\e\\+f /CN= é😀\u0001',
      "/DC=example/UID=u+CN=two/emailAddress=a@example.com",
      "/serialNumber=1/GN=g/SN=s/title=t/street=s/postalCode=1/organizationIdentifier=o/jurisdictionC=DE/dnQualifier=q",
    ];
    for (const subject of subjects) {
      leaf("named", "root", { subject });
      t.equal(parseCertificate(der("named")).subject, byOpenssl(der("named")).subject);
    }
  });

  t.test("a key is the same with its point compressed", async (t) => {
    openssl("ec -in signer.key -conv_form compressed -out short.key");
    leaf("short", "root", { keyOf: "short" });
    const [short, own, other] = ["short", "signer", "sub"].map(
      (name) => parseCertificate(der(name)).publicKey,
    );
    t.strictSame([short.value.length, sameKey(short, own), sameKey(short, other)], [33, true, false]);
  });

  t.test("a path is judged for its purpose", async (t) => {
    leaf("stamper", "root", { extensions: "extendedKeyUsage=timeStamping\n1.2.3=critical,DER:0500" });
    const [signer, root] = ["stamper", "root"].map((name) => parseCertificate(der(name)));
    const search = {
      signer,
      others: [],
      anchors: [certificateAnchor(root, "root")],
      at: new Date(),
      judge: async () => [],
    };
    const codes = (await findPath(search)).map(({ code }) => code);
    t.strictSame(codes, ["unsupported", "certificate-usage"]);
    const purpose = { keyPurposes: ["1.3.6.1.5.5.7.3.8"], lack: "timeStamping", extensions: ["1.2.3"] };
    t.strictSame((await findPath({ ...search, purpose })).certificates, [signer]);
  });

  t.test("what WebCrypto cannot do is refused by name", async (t) => {
    ca("rsa", undefined, { type: "RSA" });
    leaf("mask", "rsa", { more: "-sha256 -sigopt rsa_padding_mode:pss -sigopt rsa_mgf1_md:sha384" });
    leaf("short-hash", "root", { more: "-sha224" });
    const trustAnchors = ["rsa", "root"].map((name) => der(name));
    for (const [name, onNode, onWeb] of [
      ["mask", [], /WebCrypto cannot verify RSA-PSS with SHA-256 and a mask from SHA-384/],
      ["short-hash", ["certificate-weak"], /WebCrypto cannot verify ECDSA with SHA-224/],
    ]) {
      t.strictSame(await codesOf(verifyOnNode(signedWith([name]), { trustAnchors })), onNode);
      await t.rejects(verifyOnWeb(signedWith([name]), { trustAnchors }), {
        code: "unsupported",
        message: onWeb,
      });
    }
    await t.rejects(verifyOnWeb(signedWith(["signer"]), { key: space.read("signer.key") }), {
      code: "unsupported",
      message: /reads no private key/,
    });
  });
});
