import t from "tap";
import { verifyCorim } from "../support/both-hosts.js";
import { needs } from "../support/needs.js";
import { accepted, daysFromNow, pkiIn, refused, stricter } from "../support/pki.js";
import { codesOf, errorsOf } from "../support/samples.js";

t.test("a CRL from another key of the CA", needs("openssl"), async (t) => {
  const { space, ca, leaf, crl, crt, signedWith } = pkiIn(t);
  ca("root");
  ca("old", "root", { subject: "ca" });
  ca("new", "root", { subject: "ca" });
  leaf("signer", "old");
  const signerOf = (name, issuer, options = {}, ofCrl = {}) => {
    ca(name, issuer, {
      subject: "ca",
      extensions: "keyUsage=cRLSign\nsubjectKeyIdentifier=hash",
      ...options,
    });
    crl(name, name, ofCrl);
  };
  for (const name of ["root", "new"]) crl(name, name);
  // OpenSSL looks for the anchor of a CRL's signer in -CAfile alone, and not among -trusted.
  const judge = async (other, crls = ["root", other], { anchor = ["root"], days = 0 } = {}) => {
    const joined = (names, ending) => names.map((name) => space.read(`${name}.${ending}`)).join("");
    space.write("anchors", joined(anchor, "crt"));
    space.write("others", joined(["old", other], "crt"));
    space.write("crls", joined(crls, "crl"));
    const at = daysFromNow(days);
    const flags = `-extended_crl -crl_check_all -attime ${Math.floor(at / 1000)} -CAfile anchors -untrusted others -CRLfile crls`;
    // It prints some faults in the path of a CRL's signer, and still ends with 0.
    const { status, stderr } = space.run(["openssl", "verify", ...flags.split(" "), "signer.crt"]);
    return {
      ours: await codesOf(verify(crls, [other], { trustAnchors: anchor.map(crt), at })),
      openssl: status === 0 && stderr === "",
    };
  };
  const verify = (crls, others, options) =>
    verifyCorim(signedWith(["signer", "old"]), {
      trustAnchors: [crt("root")],
      intermediates: others.map(crt),
      crls: crls.map((name) => space.path(`${name}.crl`)),
      ...options,
    });
  const refusal = async (...given) =>
    (await errorsOf(verify(...given))).map(({ code, message }) => `${code}: ${message}`).join();

  await t.test("clears, where that key has a valid path", async (t) => {
    t.strictSame(await judge("new"), accepted);
    signerOf("separate", "root");
    t.strictSame(await judge("separate"), accepted);
    crl("stale", "old", { from: -9, until: -2 });
    t.notMatch((await verify(["root", "stale", "new"], ["new"])).notChecked.join(), /revocation/);
    t.match(await refusal(["root", "new"], []), /^crl-invalid: .*new key.*intermediates/);
  });

  await t.test("revokes, and must be fresh", async (t) => {
    crl("lists", "new", { revoked: ["signer"] });
    t.strictSame(await judge("new", ["root", "lists"]), refused("certificate-revoked"));
    crl("over", "new", { from: -9, until: -2 });
    t.strictSame(await judge("new", ["root", "over"]), refused("crl-invalid"));
  });

  await t.test("does not clear, where that key is revoked, expired, unfit or a stranger", async (t) => {
    crl("drops", "root", { revoked: ["new,keyCompromise"] });
    t.strictSame(await judge("new", ["drops", "new"]), refused("crl-invalid"));
    signerOf("brief", "root", { days: 1 });
    t.strictSame(await judge("brief", undefined, { days: 2 }), refused("crl-invalid"));
    signerOf("unfit", "root", { extensions: "keyUsage=digitalSignature" });
    t.strictSame(await judge("unfit"), refused("crl-invalid"));
    ca("stranger");
    crl("stranger", "stranger");
    signerOf("foreign", "stranger");
    const anchor = ["root", "stranger"];
    t.strictSame(await judge("foreign", ["root", "stranger", "foreign"], { anchor }), refused("crl-invalid"));
  });

  await t.test("stricter than OpenSSL: a namesake cannot clear", async (t) => {
    signerOf("bare", "root", { extensions: "subjectKeyIdentifier=hash" });
    t.strictSame(await judge("bare"), stricter("crl-invalid"));
    ca("sibling", "root");
    crl("sibling", "sibling");
    signerOf("cousin", "sibling");
    t.match(await refusal(["root", "sibling", "cousin"], ["sibling", "cousin"]), /another branch/);
  });

  await t.test("a Microsoft CA keeps a CRL for each key", async (t) => {
    crl("versioned", "new", { extensions: "1.3.6.1.4.1.311.21.1=DER:02:03:01:00:01" });
    t.match(
      await refusal(["root", "versioned"], ["new"]),
      /^crl-missing: .*signed by the key that issued it/,
    );
  });

  await t.test("a key cannot vouch for itself", async (t) => {
    signerOf("link", "old");
    t.strictSame(await judge("link"), refused("crl-missing"));
    const { findings } = await verify(["root", "link"], ["link"], { crlPolicy: "permissive" });
    t.match(findings, [{ severity: "warning", message: /cannot vouch for it/ }]);
  });

  await t.test(
    "a new root clears what its old key issued, through the certificate that links them",
    async (t) => {
      ca("next", undefined, { subject: "root" });
      ca("bridge", "next", {
        subject: "root",
        keyOf: "root",
        extensions: "basicConstraints=critical,CA:TRUE\nauthorityKeyIdentifier=keyid",
      });
      crl("next", "next");
      t.strictSame(await refusal(["next", "new"], ["new", "bridge"], { trustAnchors: [crt("next")] }), "");
    },
  );
});
