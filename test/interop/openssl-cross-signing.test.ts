import t from "tap";
import { verifyCorim } from "../support/both-hosts.js";
import { itemsIn, tlv } from "../support/der.js";
import { needs } from "../support/needs.js";
import { accepted, crlIssuerExtensions, pkiIn, refused, stricter } from "../support/pki.js";

t.test("more than one path", needs("openssl"), async (t) => {
  const { alter, ca, crl, leaf, verdicts, crt, der, signedWith, space } = pkiIn(t);
  const twin = (name, of, issuer, options) => ca(name, issuer, { subject: of, keyOf: of, ...options });
  ca("root");
  ca("foreign");
  ca("ca", "root");
  leaf("signer", "ca");
  const anchor = ["root", "foreign"];

  await t.test("an expired path does not hide a sound one", async (t) => {
    twin("brief", "ca", "foreign", { days: 1 });
    t.strictSame(await verdicts(["signer", "brief"], { anchor, days: 2 }), refused("certificate-dates"));
    t.strictSame(await verdicts(["signer", "brief", "ca"], { anchor, days: 2 }), accepted);
    t.strictSame(await verdicts(["signer", "ca", "brief"], { anchor, days: 2 }), accepted);
    twin("old-root", "root", undefined, { days: 1 });
    t.strictSame(
      await verdicts(["signer", "ca", "old-root"], { anchor: ["old-root", "root"], days: 2 }),
      accepted,
    );
  });

  await t.test("nor does a revoked one, in any order, where OpenSSL tries only the first", async (t) => {
    twin("cross", "ca", "foreign");
    crl("root", "root");
    crl("ca", "ca");
    crl("foreign", "foreign", { revoked: ["cross"] });
    const options = { anchor, crls: ["root", "ca", "foreign"] };
    t.strictSame(await verdicts(["signer", "cross"], options), refused("certificate-revoked"));
    t.strictSame(await verdicts(["signer", "ca", "cross"], options), accepted);
    t.strictSame(await verdicts(["signer", "cross", "ca"], options), { ours: [], openssl: false });
    crl("ca", "ca", { revoked: ["signer"] });
    t.strictSame(
      await verdicts(["signer", "ca", "cross"], { anchor, crls: ["root", "ca"], crlPolicy: "permissive" }),
      refused("certificate-revoked"),
      "a revoked signer is revoked on each",
    );
  });

  await t.test("CAs that sign each other", async (t) => {
    ca("stranger");
    twin("root-by-foreign", "root", "foreign");
    twin("foreign-by-root", "foreign", "root");
    const chain = ["signer", "foreign-by-root", "root-by-foreign", "ca"];
    t.strictSame(await verdicts(chain, { anchor: "foreign" }), accepted);
    t.strictSame(await verdicts(chain, { anchor: "root" }), accepted);
    t.strictSame(await verdicts(chain, { anchor: "stranger" }), refused("chain-untrusted"));
    const knot = Array.from({ length: 14 }, (_, index) => `knot${index}`);
    for (const name of knot) twin(name, "root");
    t.strictSame(
      await verdicts(["signer", "ca", ...knot], { anchor: "stranger" }),
      refused("chain-untrusted"),
      "14! orders",
    );
  });

  await t.test("a key rollover, which adds nothing to the path length", async (t) => {
    ca("old", undefined, { extensions: crlIssuerExtensions.replace("TRUE", "TRUE,pathlen:0") });
    ca("new", "old", { subject: "old" });
    leaf("rolled", "new");
    t.strictSame(await verdicts(["rolled", "new"], { anchor: "old" }), accepted);
    t.strictSame(await verdicts(["rolled"], { anchor: "old" }), refused("chain-untrusted"));
    const under = (...crls) => verdicts(["rolled", "new"], { anchor: "old", crls });
    crl("old", "old");
    crl("new", "new");
    t.strictSame(await under("old", "new"), accepted);
    crl("by-new", "new", { revoked: ["rolled"] });
    t.strictSame(await under("old", "by-new"), refused("certificate-revoked"));
    crl("by-old", "old", { revoked: ["rolled"] });
    t.strictSame(await under("by-old"), refused("certificate-revoked"));

    t.strictSame(await under("old"), accepted);

    await t.test(
      "stricter than OpenSSL: the CA's other key revokes, though its own key's CRL clears",
      async (t) => {
        t.strictSame(await under("by-old", "new"), stricter("certificate-revoked"));
      },
    );
  });

  await t.test("a CA's new key revokes what its old key issued", async (t) => {
    ca("issuing", "root");
    ca("renewed", "root", { subject: "issuing" });
    ca("self-renewed", "issuing", { subject: "issuing" });
    ca("impostor", undefined, { subject: "issuing" });
    leaf("stolen", "issuing");
    crl("root", "root");
    crl("before", "issuing", { from: -2 });
    for (const name of ["renewed", "self-renewed", "impostor"]) crl(name, name, { revoked: ["stolen"] });
    const judged = async (more, list, anchor = "root") =>
      (await verdicts(["stolen", "issuing", ...more], { anchor, crls: ["root", "before", list] })).ours;
    t.strictSame(await judged(["renewed"], "renewed"), ["certificate-revoked"]);
    t.strictSame(await judged(["self-renewed"], "self-renewed"), ["certificate-revoked"]);
    t.strictSame(await judged([], "renewed", ["root", "renewed"]), ["certificate-revoked"], "from a bundle");
    t.strictSame(await judged([], "renewed", ["issuing", "renewed"]), ["certificate-revoked"], "as anchors");
    t.strictSame(await judged([], "renewed", ["stolen", "issuing", "renewed"]), ["certificate-revoked"]);

    for (const [more, list] of [
      [[], "renewed"],
      [["impostor"], "impostor"],
    ]) {
      const crls = ["root", "before", list].map((name) => space.path(`${name}.crl`));
      const call = (strict) =>
        verifyCorim(signedWith(["stolen", "issuing", ...more]), {
          trustAnchors: [crt("root")],
          crls,
          strict,
        });
      const { findings, notChecked } = await call(false);
      t.match(
        findings.filter(({ code }) => code === "certificate-revoked"),
        [{ severity: "warning", message: new RegExp(`${list}.crl lists .*CN=stolen`) }],
        "a CRL of an unknown key is not passed over",
      );
      t.match(notChecked.join(), /lists .*CN=stolen/);
      await t.rejects(call(true));
    }
  });

  await t.test("an indirect CRL revokes a certificate of the CA that its entry names", async (t) => {
    ca("revoker", "root");
    leaf("listed", "ca");
    crl("ca", "ca");
    crl("indirect", "revoker", { revoked: ["listed"] });
    const judged = async () =>
      (await verdicts(["listed", "ca", "revoker"], { crls: ["root", "ca", "indirect"] })).ours;
    t.strictSame(await judged(), [], "the number alone is that of another certificate");
    const issuerName = itemsIn(itemsIn(der("listed"))[0])[3];
    const names = tlv(0x04, tlv(0x30, tlv(0xa4, issuerName)));
    const certificateIssuer = tlv(0x30, tlv(0x30, "0603551d1d", "0101ff", names));
    alter("indirect.crl", "revoker", (fields) =>
      fields.with(5, tlv(0x30, tlv(0x30, ...itemsIn(itemsIn(fields[5])[0]), certificateIssuer))),
    );
    t.strictSame(await judged(), ["certificate-revoked"]);
  });

  await t.test("a twin that expired in the year 49 is not taken for valid until 2049", async (t) => {
    twin("ancient", "ca", "root");
    const end = tlv(0x18, Buffer.from("00490101000000Z"));
    alter("ancient.crt", "root", (fields) => fields.with(4, tlv(0x30, itemsIn(fields[4])[0], end)));
    t.strictSame(await verdicts(["signer", "ancient"]), refused("certificate-dates"));
  });
});
