import t from "tap";
import { signSwid } from "../../dist/index.js";
import { verifySwid } from "../support/both-hosts.js";
import { needs } from "../support/needs.js";
import { signerExtensions } from "../support/openssl.js";
import { daysFromNow, pkiIn } from "../support/pki.js";
import {
  C14N,
  enveloped,
  MORE,
  outcome,
  reference,
  SWID,
  signature,
  tag,
  transform,
} from "../support/swid-signatures.js";

/** Has something for each rule of the canonical forms. */
const awkward = (inside = "") => `<?xml version="1.0" encoding="UTF-8"?>
<?first  a b ?><!-- before -->
<SoftwareIdentity xmlns:z="urn:a" xmlns:a="urn:z" xmlns:unused="urn:u" xmlns="${SWID}" tagId="t" xml:lang="en" xml:id="i"
   a:k='"' z:k="&#9;&#10;&#13; a
b&lt;>" name="é😀" xml:base="../a/b">
  <Entity role="tagCreator" name="A &amp; B" xmlns:a="urn:z"/><!-- inside -->
  <z:x xmlns=""><y xmlns:z="urn:b">&#13;<![CDATA[<&>]]><?empty?><z:y xmlns="urn:d"/></y></z:x>
${inside}</SoftwareIdentity>
<!-- after --><?last?>
`;

t.test("signatures of SWID tags cross with other tools", needs("openssl", "xmlsec1"), async (t) => {
  const { space, openssl, certificate, ca, crl, crt } = pkiIn(t);
  ca("root");
  ca("sub", "root");
  const types = ["RSA", "P-256", "P-384", "P-521"];
  for (const type of types) {
    certificate(type, { issuer: "sub", type, extensions: signerExtensions });
    openssl(`pkey -in ${type}.key -pubout -out ${type}.pub`);
  }
  const tagFile = space.write("my tag.xml", awkward());
  space.write("tag.xml", awkward());
  const anchors = { trustAnchors: [crt("root")] };
  const run = (line) => space.run(line.split(" "));
  const verify = (file, options = anchors) => outcome(verifySwid(space.path(file), options));
  const beside = (options = anchors, file = "tag.xml") =>
    verify(file, { ...options, signature: space.path("out") });
  const sign = async (type, options, input = tagFile) => {
    const keys = { key: space.path(`${type}.key`), cert: crt(type), intermediates: [crt("sub")] };
    space.write("out", (await signSwid(input, { ...keys, ...options })).bytes);
  };
  const x509 = "<KeyInfo><X509Data/></KeyInfo>";
  const xmlsecSigns = (template, type = "P-256", more = []) => {
    space.write("template", template);
    space.prepare([
      ...`xmlsec1 --sign --output out --privkey-pem ${type}.key,sub.crt,${type}.crt`.split(" "),
      ...more,
      "template",
    ]);
  };
  const xmlsecAccepts = () => run("xmlsec1 --verify --trusted-pem root.crt out").status === 0;
  const forms = Object.keys(C14N);
  // Each key and each hash meets each canonical form.
  const combinations = types.flatMap((type, row) =>
    forms.map((c14n, column) => ({ type, c14n, bits: [256, 384, 512][(row + column) % 3] })),
  );
  const algorithm = (type, bits) => `${type === "RSA" ? "RS" : "ES"}${bits}`;

  await t.test("xmlsec1 accepts ours", async (t) => {
    for (const { type, c14n, bits } of combinations) {
      for (const format of ["enveloped", "detached"]) {
        await sign(type, { format, c14n, alg: algorithm(type, bits) });
        t.ok(xmlsecAccepts(), `${format} ${type} ${bits} ${c14n}`);
      }
    }
    await sign(
      "RSA",
      {},
      Buffer.from(`\ufeff${awkward().replace("UTF-8", "UTF-16").replaceAll("\n", "\r\n")}`, "utf16le"),
    );
    t.ok(xmlsecAccepts(), "UTF-16 with CRLF");
    await sign("RSA", {}, Buffer.from(`<w xmlns:w="urn:w" xml:lang="de">${tag("a")}</w>`));
    t.ok(xmlsecAccepts(), "one tag under a wrapper");
    t.equal(await verify("out"), "verified");
    const typed = '<Meta xmlns:p="urn:p" xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:type="p:T"/>';
    await sign("RSA", { c14n: "exclusive" }, Buffer.from(tag("a", typed)));
    t.ok(xmlsecAccepts(), "with the prefix of an xsi:type listed");
    for (const namespace of ["relative", "urn:é", "urn:a&amp;b"]) {
      const odd = Buffer.from(tag("a", `<x xmlns="${namespace}"/>`));
      const { findings } = await signSwid(odd, { key: space.path("RSA.key") });
      t.match(findings, [{ message: /^xmlsec1 will refuse/ }], namespace);
    }
    await sign("RSA", { cert: undefined, intermediates: [], kid: "name" });
    t.equal(run("xmlsec1 --verify --pubkey-pem RSA.pub out").status, 0, "a key alone");
    await sign("RSA", {});
    space.write("out", String(space.read("out")).replace("tagCreator", "licensor"));
    t.notOk(xmlsecAccepts(), "but not once changed");
  });

  await t.test("we accept those of xmlsec1", async (t) => {
    for (const { type, c14n, bits } of combinations) {
      const options = {
        c14n: C14N[c14n],
        method: `${MORE}${type === "RSA" ? "rsa" : "ecdsa"}-sha${bits}`,
        more: x509,
      };
      xmlsecSigns(
        awkward(signature(reference({ bits, transforms: enveloped + transform(C14N[c14n]) }), options)),
        type,
      );
      t.equal(await verify("out"), "verified", `enveloped ${type} ${bits} ${c14n}`);
      xmlsecSigns(
        signature(
          reference({ bits, uri: "tag.xml", transforms: bits === 256 ? "" : transform(C14N[c14n]) }),
          options,
        ),
        type,
      );
      t.equal(await beside(), "verified", `detached ${type} ${bits} ${c14n}`);
    }
  });

  await t.test("with comments, inherited attributes, inclusive prefixes, and around the tag", async (t) => {
    const element = awkward().match(/<SoftwareIdentity.*<\/SoftwareIdentity>/s)[0];
    const prefixes = `<InclusiveNamespaces xmlns="${C14N.exclusive}" PrefixList="w unused #default"/>`;
    for (const form of forms) {
      const c14n = `${C14N[form].replace(/#$/, "")}#WithComments`;
      const transforms = transform(c14n, form === "exclusive" ? prefixes : "");
      const options = { c14n, more: x509 };
      for (const uri of ["", "#xpointer(/)"]) {
        xmlsecSigns(
          awkward(signature(`<!--c-->${reference({ uri, transforms: enveloped + transforms })}`, options)),
        );
        t.equal(await verify("out"), "verified", `${form} "${uri}"`);
        space.write("out", String(space.read("out")).replace("inside", "changed"));
        t.equal(await verify("out"), uri ? "signature-invalid" : "verified");
      }
      const sibling = signature(reference({ uri: "#i", transforms }), options);
      xmlsecSigns(
        `<w xmlns:w="urn:w" xml:base="http://h/x/y/" xml:space="preserve" xml:id="w"><v xml:base="../q/r/">${element}${sibling}</v></w>`,
      );
      t.equal(await verify("out"), "verified", `${form} by id`);
      xmlsecSigns(
        signature(reference({ uri: "#o", transforms }), {
          c14n,
          more: `${x509}<Object Id="o">${element}</Object>`,
        }),
      );
      t.match(await verifySwid(space.path("out"), anchors), {
        signatures: [{ format: "enveloping" }],
        tags: [{ id: "t" }],
      });
    }
    const whole = signature(reference(), { c14n: C14N["1.0"], more: x509 });
    for (const inside of [element + whole, element.replace("</SoftwareIdentity>", `${whole}$&`)]) {
      xmlsecSigns(`<w xmlns:w="urn:w">${inside}</w>`);
      t.equal(await verify("out"), "verified", "a whole wrapper");
    }
    const first = (await signSwid(Buffer.from(tag("b")), { key: space.path("RSA.key") })).bytes;
    xmlsecSigns(`<w>${tag("a", whole)}${first}</w>`);
    t.match(await verifySwid(space.path("out"), anchors), {
      signatures: [{ tags: [0, 1] }, { verified: false }],
    });
  });

  await t.test("raw signatures cross with openssl dgst", async (t) => {
    for (const { type, bits } of combinations.filter((_, index) => index < 3 || index % 3 === 0)) {
      await sign(type, { format: "raw", alg: algorithm(type, bits) });
      t.equal(
        run(`openssl dgst -sha${bits} -verify ${type}.pub -signature out tag.xml`).stdout,
        "Verified OK\n",
      );
      openssl(`dgst -sha${bits} -sign ${type}.key -out out tag.xml`);
      t.equal(await beside({ key: space.path(`${type}.pub`) }), "verified");
    }
    t.equal(await beside({ trustAnchors: [crt("P-521"), crt("sub"), crt("root")] }), "verified");
    t.equal(await beside(), "chain-missing");
    openssl("dgst -sha1 -sign RSA.key -out out tag.xml");
    t.equal(await beside({ key: crt("RSA") }), "signature-invalid");
  });

  await t.test("CMS crosses with openssl smime and openssl cms", async (t) => {
    for (const [type, bits] of [
      ["RSA", 256],
      ["RSA", 512],
      ["P-256", 256],
      ["P-521", 384],
    ]) {
      await sign(type, { format: "cms", alg: algorithm(type, bits) });
      for (const tool of ["smime -verify -noverify", "cms -verify -binary -CAfile root.crt"])
        t.match(run(`openssl ${tool} -inform DER -in out -content tag.xml`), {
          status: 0,
          stderr: /Verification successful/,
        });
      t.equal(await beside(), "verified");
    }
    space.write("other.xml", awkward(" "));
    const copy = "verified deviation";
    for (const [type, flags, expected] of [
      ["RSA", "smime -outform DER", copy],
      ["RSA", "smime -outform DER -binary", "verified"],
      ["P-256", "smime -outform PEM -binary -noattr", "verified"],
      ["P-384", "smime -outform DER -noattr -md sha384", copy],
      ["RSA", "smime", copy],
      ["RSA", "smime -text -crlfeol", copy],
      ["P-256", "smime -nodetach", copy],
      ["RSA", "cms -binary -nodetach -stream -outform DER -keyid", "verified"],
      ["RSA", "cms -binary -outform PEM -md sha512 -keyopt rsa_padding_mode:pss", "verified"],
      ["RSA", "smime -binary -md sha1", "algorithm"],
    ]) {
      const [tool, ...rest] = flags.split(" ");
      openssl(
        `${tool} -sign -in tag.xml -out out -signer ${type}.crt -inkey ${type}.key -certfile sub.crt ${rest.join(" ")}`,
      );
      t.equal(await beside(), expected, flags);
      t.notMatch(await beside(anchors, "other.xml"), /verified/);
      t.equal(await verify("out"), flags.includes("-nodetach") ? "verified" : "wrong-kind", "by itself");
    }
    const wide = Buffer.from(`\ufeff${tag("a", "\n\n")}`, "utf16le");
    space.write("wide.xml", wide);
    space.write("copy.xml", Buffer.from(wide.toString("latin1").replaceAll("\n", "\r\n"), "latin1"));
    for (const [input, expected] of [
      ["wide.xml -binary", "verified"],
      ["wide.xml", "signature-invalid"],
      ["copy.xml -binary", "whitespace-changed"],
    ]) {
      openssl(`smime -sign -in ${input} -out out -outform DER -signer RSA.crt -inkey RSA.key`);
      t.equal(await beside({ key: crt("RSA") }, "wide.xml"), expected, `UTF-16: ${input}`);
    }
    openssl(
      "cms -sign -binary -nocerts -in tag.xml -out out -outform DER -signer RSA.crt -inkey RSA.key -signer P-256.crt -inkey P-256.key",
    );
    const { signatures } = await verifySwid(tagFile, { key: crt("RSA"), signature: space.path("out") });
    t.strictSame(signatures.map(({ verified }) => verified).sort(), [false, true]);
    await sign("RSA", { format: "cms" });
    const renamed = space.read("out");
    renamed.write("bus", renamed.lastIndexOf("\x0c\x03sub") + 2);
    space.write("out", renamed);
    t.equal(await beside(), "chain-missing", "a signer that is not the certificate's");
    space.write("out", space.read("out").subarray(0, 300));
    t.equal(await beside(), "signature-invalid");
  });

  await t.test("anchors, dates and CRLs are judged as for a CoRIM", async (t) => {
    ca("stranger");
    crl("root", "root");
    crl("sub", "sub", { revoked: ["RSA"] });
    const crls = [space.path("root.crl"), space.path("sub.crl")];
    for (const [format, judge] of [
      ["enveloped", (options) => verify("out", options)],
      ["cms", beside],
    ]) {
      await sign("RSA", { format, intermediates: [crt("sub"), crt("root")] });
      t.equal(await judge({ trustAnchors: [crt("stranger")] }), "chain-untrusted");
      t.equal(await judge({ key: crt("P-256") }), "key-mismatch");
      t.equal(await judge({ ...anchors, at: daysFromNow(40) }), "certificate-dates");
      t.equal(await judge({ ...anchors, crls }), "certificate-revoked");
      await sign("P-256", { format });
      t.equal(await judge({ ...anchors, crls }), "verified");
    }
  });

  await t.test("the commands name their files as other tools expect", async (t) => {
    space.write("tags/a.xml", awkward());
    t.equal(space.corimkit("swid sign -f tags/a.xml --format detached -k RSA.key -o a.sig").status, 0);
    t.equal(run("xmlsec1 --verify --pubkey-pem RSA.pub a.sig").status, 0);
    t.match(
      space.corimkit("swid sign -f tag.xml --format raw -k RSA.key -o tag.xml").stderr,
      /output-conflict/,
    );
  });

  await t.test(
    "a token signs with PKCS #1 v1.5",
    needs("softhsm2-util", "/usr/lib/softhsm/libsofthsm2.so"),
    async (t) => {
      space.write("tokens/.keep", "");
      const env = {
        SOFTHSM2_CONF: space.write("hsm.conf", `directories.tokendir = ${space.path("tokens")}\n`),
      };
      for (const step of [
        "--init-token --free --label t --so-pin 1234",
        "--import RSA.key --token t --label k --id 01",
      ])
        t.equal(space.run(`softhsm2-util --pin 1234 ${step}`.split(" "), { env }).status, 0);
      const uri = "pkcs11:token=t;object=k?module-name=softhsm2&pin-value=1234";
      t.equal(space.corimkit(`swid sign -f tag.xml --format raw --alg RS384 -k ${uri}`, { env }).stderr, "");
      t.equal(run("openssl dgst -sha384 -verify RSA.pub -signature tag.xml.sig tag.xml").status, 0);
    },
  );
});
