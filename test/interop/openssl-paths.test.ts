import t from "tap";
import { signCorim } from "../../dist/index.js";
import { verifyCorim } from "../support/both-hosts.js";
import { usualHeader } from "../support/cose.js";
import { needs } from "../support/needs.js";
import { caExtensions, signerExtensions } from "../support/openssl.js";
import { accepted, pkiIn, refused } from "../support/pki.js";
import { cbor, codesOf, corimNotation, hex, meta } from "../support/samples.js";

t.test("certificate paths", needs("openssl"), async (t) => {
  const { certificate, crt, der, leaf, signedWith, space, verdicts } = pkiIn(t);
  /** A signer under an intermediate with these options. */
  const under = (name, options, at) => {
    certificate(name, { issuer: "root", ...options });
    leaf(`${name}-signer`, name);
    return verdicts([`${name}-signer`, name], at);
  };

  certificate("root");
  certificate("upper", { issuer: "root", type: "RSA" });
  certificate("lower", { issuer: "upper", type: "Ed25519", more: "-sigopt rsa_padding_mode:pss" });
  leaf("signer", "lower");

  await t.test("a sound path is accepted, as by OpenSSL", async (t) => {
    t.strictSame(await verdicts(["signer", "lower", "upper"]), accepted);
    t.strictSame(await verdicts(["signer", "root", "upper", "lower"]), accepted, "out of order");
    t.strictSame(await verdicts(["signer"], { anchor: "lower" }), accepted, "to an anchor that is no root");
    t.strictSame(await verdicts(["signer"], { anchor: "signer" }), accepted, "to the signer itself");
    t.strictSame(await under("ed448", { type: "Ed448" }), accepted);
    certificate("foreign");
    certificate("cross", { issuer: "foreign", subject: "upper", keyOf: "upper" });
    t.strictSame(
      (await verdicts(["signer", "lower", "cross", "upper"])).ours,
      [],
      "past a cross-signed twin",
    );
  });

  await t.test("a broken path is refused, as by OpenSSL", async (t) => {
    t.strictSame(await verdicts(["signer", "lower"]), refused("chain-untrusted"), "a missing intermediate");
    t.strictSame(
      await verdicts(["signer", "lower", "upper", "root"], { anchor: "foreign" }),
      refused("chain-untrusted"),
      "a root that is only in the file",
    );
    certificate("namesake", { subject: "root" });
    t.strictSame(
      await verdicts(["signer", "lower", "upper"], { anchor: "namesake" }),
      refused("chain-untrusted"),
      "an anchor with the same name",
    );
    t.strictSame(
      await under("no-ca", { extensions: "basicConstraints=CA:FALSE" }),
      refused("certificate-not-ca"),
    );
    t.strictSame(
      await under("version-1", { extensions: "subjectKeyIdentifier=hash" }),
      refused("certificate-not-ca"),
    );
    t.strictSame(
      await under("no-cert-sign", {
        extensions: "basicConstraints=critical,CA:TRUE\nkeyUsage=digitalSignature",
      }),
      refused("certificate-usage"),
    );
    t.strictSame(
      await under("brief", { days: 1 }, { days: 2 }),
      refused("certificate-dates"),
      "an expired intermediate",
    );
    t.strictSame(
      await under("critical", { extensions: `${caExtensions}\n1.3.6.1.4.1.32473.1=critical,ASN1:NULL` }),
      refused("unsupported"),
    );
    t.strictSame(await under("sha1", { more: "-sha1" }), refused("certificate-weak"));
    t.strictSame(await under("short-key", { type: "RSA-1024" }), refused("certificate-weak"));
    leaf("other-authority", "root", { extensions: "2.5.29.35=DER:30068004deadbeef" });
    t.strictSame(await verdicts(["other-authority"]), refused("certificate-invalid"));
    leaf("direct", "root");
    t.strictSame(
      await verdicts(["direct"], { days: -1 }),
      refused("certificate-dates", "certificate-dates"),
      "not yet valid",
    );
    leaf("outlasting", "root", { days: 90 });
    t.strictSame(
      await verdicts(["outlasting"], { days: 60 }),
      refused("certificate-dates"),
      "an expired anchor",
    );
    t.strictSame(
      await under("last", { extensions: "basicConstraints=critical,CA:TRUE,pathlen:0" }),
      accepted,
    );
    certificate("beyond", { issuer: "last" });
    leaf("too-deep", "beyond");
    t.strictSame(
      await verdicts(["too-deep", "beyond", "last"]),
      refused("certificate-not-ca"),
      "a path that is too long",
    );
  });

  await t.test(
    "what openssl verify leaves to its caller, or what cannot be judged, is refused",
    async (t) => {
      leaf("encipher", "root", { extensions: "keyUsage=keyAgreement" });
      t.strictSame((await verdicts(["encipher"])).ours, ["certificate-usage"]);
      leaf("web", "root", { extensions: "extendedKeyUsage=serverAuth" });
      t.strictSame((await verdicts(["web"])).ours, ["certificate-usage"]);
    },
  );

  await t.test("the path starts at the certificate that really signed", async (t) => {
    certificate("rogue", { extensions: signerExtensions });
    const verify = (chain) =>
      codesOf(verifyCorim(signedWith(chain, "rogue"), { trustAnchors: [crt("root")] }));
    t.strictSame(await verify(["rogue", "signer", "lower", "upper"]), ["chain-untrusted"]);
    t.strictSame(await verify(["signer", "lower", "upper", "rogue"]), ["signature-invalid"]);
  });

  await t.test("sign writes the chain into the protected header, the signer first", async (t) => {
    const options = { key: space.path("signer.key"), meta, cert: crt("signer") };
    const corim = cbor(corimNotation());
    const { bytes } = await signCorim(corim, {
      ...options,
      intermediates: [Buffer.concat([der("lower"), der("upper")])],
    });
    t.equal(hex(bytes.subarray(0, -64)), hex(signedWith(["signer", "lower", "upper"]).subarray(0, -64)));
    t.strictSame((await verifyCorim(bytes, { trustAnchors: [der("root")] })).certificatePath, [
      "CN=signer",
      "CN=lower",
      "CN=upper",
      "CN=root",
    ]);
    t.match(
      hex((await signCorim(corim, options)).bytes),
      hex(cbor(`{${usualHeader}, 33: h'${hex(der("signer"))}'}`)),
      "one certificate has no array",
    );
    t.strictSame(await codesOf(signCorim(corim, { ...options, cert: crt("root") })), ["key-mismatch"]);
    t.match((await signCorim(corim, { ...options, cert: crt("web") })).findings, [
      { code: "certificate-usage" },
    ]);
  });
});
