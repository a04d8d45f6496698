import t from "tap";
import { itemsIn, tlv } from "../support/der.js";
import { needs } from "../support/needs.js";
import { caExtensions, signerExtensions } from "../support/openssl.js";
import { accepted, crlIssuerExtensions, pkiIn, refused, stricter } from "../support/pki.js";

const [revoked, invalid] = [refused("certificate-revoked"), refused("crl-invalid")];

t.test("which CRL can clear a certificate", needs("openssl"), async (t) => {
  const { alter, ca, crl, der, leaf, save, verdicts } = pkiIn(t);
  const verdict = (options) => verdicts(["signer", "ca"], { crls: ["root", "it"], ...options });
  const issued = (options, issuer = "ca") => {
    crl("it", issuer, options);
    return verdict();
  };
  ca("root");
  ca("ca", "root");
  leaf("signer", "ca", {
    extensions: `${signerExtensions}\ncrlDistributionPoints=URI:http://example.com/1.crl`,
  });
  leaf("sibling", "ca");
  crl("root", "root");

  await t.test("one signed with any accepted type of key", async (t) => {
    const pss = "-sigopt rsa_padding_mode:pss";
    const types = [
      ["P-384", "-md sha384"],
      ["RSA"],
      ["RSA", `${pss} -sigopt rsa_pss_saltlen:20`],
      ["RSA", pss],
      ["RSA-PSS"],
      ["RSA-PSS-SHA384"],
      ["Ed25519"],
      ["Ed448"],
    ];
    for (const [type, more] of types) {
      ca(type, "root", { type });
      leaf("under", type);
      for (const [list, expected] of [
        [[], accepted],
        [["under"], revoked],
      ]) {
        crl("it", type, { revoked: list, more });
        t.strictSame(
          await verdicts(["under", type], { crls: ["root", "it"] }),
          expected,
          `${type} ${more ?? ""}`,
        );
      }
    }
  });

  await t.test("only one that the issuer signed, and may sign", async (t) => {
    ca("other", "root");
    t.strictSame(await issued({}, "other"), refused("crl-missing"));
    ca("namesake", "root", { subject: "ca" });
    t.strictSame(await issued({}, "namesake"), invalid);
    t.strictSame(await verdict({ crlPolicy: "permissive" }), invalid);
    crl("genuine", "ca");
    crl("it", "namesake", { revoked: ["signer"] });
    t.strictSame(await verdict({ crls: ["root", "it", "genuine"] }), accepted, "a namesake cannot revoke");
    crl("it", "ca", { revoked: ["signer"] });
    const [list, ...signature] = itemsIn(der("it", "crl"));
    save("it.crl", tlv(0x30, tlv(0x30, ...itemsIn(list).toSpliced(5, 1)), ...signature));
    t.strictSame(await verdict(), invalid, "an entry taken out");
    ca("other-id", "root", {
      subject: "ca",
      keyOf: "ca",
      extensions: `${crlIssuerExtensions}\nsubjectKeyIdentifier=c0ffee`,
    });
    t.strictSame(await issued({}, "other-id"), invalid, "another key identifier");
    ca("no-crl-sign", "root", { subject: "ca", keyOf: "ca", extensions: caExtensions });
    t.strictSame(await verdicts(["signer", "no-crl-sign"], { crls: ["root", "genuine"] }), invalid);
  });

  await t.test("only one that is current at the time asked about", async (t) => {
    t.strictSame(await issued({ from: -9, until: -1 }), invalid);
    t.strictSame(await issued({ from: 2, until: 4 }), invalid);
    t.strictSame(await verdict({ days: 3 }), accepted);
    t.strictSame(await verdict({ days: 5 }), invalid);
  });

  await t.test("only one whose scope holds the certificate", async (t) => {
    const scoped = (fields) =>
      issued({ extensions: `issuingDistributionPoint=critical,@point\n[point]\n${fields}` });
    t.strictSame(await scoped("fullname=URI:http://example.com/1.crl"), accepted);
    t.strictSame(await scoped("fullname=URI:http://example.com/2.crl"), invalid);
    t.strictSame(await scoped("onlyuser=TRUE"), accepted);
    t.strictSame(await scoped("onlyCA=TRUE"), invalid);
    t.strictSame(await scoped("onlyAA=TRUE"), invalid);
    t.strictSame(await scoped("onlysomereasons=keyCompromise"), invalid);
    t.strictSame(await scoped("indirectCRL=TRUE"), invalid);
  });

  await t.test("a delta CRL revokes, but (stricter than OpenSSL 3.0) does not clear", async (t) => {
    const extensions = "2.5.29.20=ASN1:INTEGER:2\n2.5.29.27=critical,ASN1:INTEGER:1";
    t.strictSame((await issued({ extensions })).ours, ["crl-invalid"], "RFC 5280, section 5.2.4");
    crl("base", "ca", {
      from: -2,
      extensions: "2.5.29.20=ASN1:INTEGER:1\nfreshestCRL=URI:http://example.com/d.crl",
    });
    const both = { crls: ["root", "base", "it"], flags: ["-use_deltas", "-extended_crl"] };
    t.strictSame(await verdict(both), accepted);
    crl("it", "ca", { extensions, revoked: ["signer"] });
    t.strictSame(await verdict(both), revoked);
  });

  await t.test("none with a critical extension that is not known", async (t) => {
    t.strictSame(await issued({ extensions: "1.3.6.1.4.1.32473.1=ASN1:NULL" }), accepted);
    t.strictSame(await issued({ extensions: "1.3.6.1.4.1.32473.1=critical,ASN1:NULL" }), invalid);
    crl("it", "ca", { revoked: ["sibling"] });
    const critical = tlv(0x30, tlv(0x30, "06022a03", "0101ff", "04020500"));
    alter("it.crl", "ca", (fields) =>
      fields.with(5, tlv(0x30, tlv(0x30, ...itemsIn(itemsIn(fields[5])[0]), critical))),
    );
    t.strictSame(await verdict(), invalid, "on another's entry");
  });

  await t.test("a second entry for a number does not hide the first", async (t) => {
    crl("it", "ca", { revoked: ["signer,removeFromCRL"] });
    t.strictSame(await verdict(), accepted);
    alter("it.crl", "ca", (fields) => {
      const [removal] = itemsIn(fields[5]);
      return fields.with(5, tlv(0x30, tlv(0x30, ...itemsIn(removal).slice(0, 2)), removal));
    });
    t.strictSame(await verdict(), revoked);
  });

  await t.test("stricter than OpenSSL: none under SHA-1, or without a next update", async (t) => {
    t.strictSame(await issued({ more: "-md sha1" }), stricter("crl-invalid"));
    crl("it", "ca");
    alter("it.crl", "ca", (fields) => fields.toSpliced(4, 1));
    t.strictSame(await verdict(), stricter("crl-invalid"));
  });
});
