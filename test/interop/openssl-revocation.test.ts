import t from "tap";
import { verifyCorim } from "../support/both-hosts.js";
import { needs } from "../support/needs.js";
import { accepted, pkiIn, refused, stricter } from "../support/pki.js";

const revoked = refused("certificate-revoked");

t.test("revocation", needs("openssl"), async (t) => {
  const { ca, crl, crt, leaf, signedWith, space, verdicts } = pkiIn(t);
  const chain = ["signer", "ca"];
  const given = (crls, options) => verdicts(chain, { crls, ...options });
  const permissive = { crlPolicy: "permissive" };
  ca("root");
  ca("ca", "root");
  leaf("signer", "ca");
  leaf("sibling", "ca");
  crl("root", "root");
  crl("ca", "ca", { revoked: ["sibling"] });
  crl("no-signer", "ca", { revoked: ["sibling", "signer,keyCompromise"] });
  crl("no-ca", "root", { revoked: ["ca,CACompromise"] });

  await t.test("each certificate below the anchor is looked up", async (t) => {
    t.strictSame(await given(["root", "ca"]), accepted);
    t.strictSame(await given(["root", "no-signer"]), revoked);
    t.strictSame(await given(["no-ca", "ca"]), revoked);
    t.strictSame(await given(["root"]), refused("crl-missing"));
    t.strictSame(await given(["ca"]), refused("crl-missing"));
  });

  await t.test("permissive makes a missing CRL a warning, and waives nothing else", async (t) => {
    const options = { trustAnchors: [crt("root")], crls: [space.path("ca.crl")], ...permissive };
    const { findings, notChecked } = await verifyCorim(signedWith(chain), options);
    t.match(
      findings.filter(({ code }) => code === "crl-missing"),
      [{ severity: "warning", message: /CN=root/ }],
    );
    t.match(notChecked.join(), /revocation, since no CRL of "CN=root"/);
    t.strictSame(await given(["no-signer"], permissive), revoked);
    t.strictSame(await given(["no-ca"], permissive), revoked);
    t.strictSame(await given(["ca"], { days: 8, ...permissive }), refused("crl-invalid"));
  });

  await t.test("the command takes --crl, --crl-policy and --at", async (t) => {
    space.write("signed.cbor", signedWith(chain));
    const verify = (flags) => space.corimkit(`corim verify -f signed.cbor --trust-anchors root.crt ${flags}`);
    t.match(verify("--crl root.crl --crl ca.crl"), { status: 0 });
    t.match(verify("--crl ca.crl"), { status: 1, stderr: /no CRL of "CN=root".*--crl-policy permissive/ });
    t.match(verify("--crl ca.crl --crl-policy permissive"), { status: 0, stderr: /may be revoked/ });
    t.match(verify("--crl no-signer.crl --crl-policy permissive"), {
      status: 1,
      stderr: /"CN=signer" was revoked on .* \(keyCompromise\), by the CRL in no-signer\.crl/,
    });
    const later = new Date(Date.now() + 8 * 86_400_000).toISOString().replace(/\.\d+/, "");
    t.match(verify(`--crl root.crl --crl ca.crl --at ${later}`), { status: 1, stderr: /it is stale/ });
  });

  await t.test(
    "an anchor needs no CRL, where OpenSSL wants one, but a CRL that lists it counts",
    async (t) => {
      t.strictSame(await given(["ca"], { anchor: "ca" }), { ours: [], openssl: false });
      const anchor = ["root", "ca"];
      t.strictSame((await given(["root", "ca"], { anchor })).ours, []);
      t.strictSame(await given(["no-ca", "ca"], { anchor }), revoked, "an intermediate in a bundle");
      t.strictSame(await given(["no-ca", "ca"], { anchor: "ca" }), revoked, "whose issuer is not at hand");
      t.strictSame(
        await given(["root", "no-signer"], { anchor: [...anchor, "signer"] }),
        revoked,
        "a signer in a folder",
      );
      t.strictSame(
        await given(["no-ca", "ca"], { anchor: [...anchor, "signer"] }),
        revoked,
        "whose CA is revoked",
      );
      crl("no-root", "root", { revoked: ["root"] });
      t.strictSame(await given(["no-root", "ca"]), revoked, "a root that revokes itself");
    },
  );

  await t.test("of an older and a newer CRL, the one that revokes counts", async (t) => {
    crl("older", "ca", { from: -3 });
    t.strictSame(await given(["root", "older", "no-signer"]), revoked);
    t.strictSame(await given(["root", "no-signer", "older"]), revoked);
    crl("stale", "ca", { from: -9, until: -2 });
    t.strictSame(await given(["root", "stale", "ca"]), accepted);
    crl("weak", "ca", { revoked: ["signer"], more: "-md sha1" });
    t.strictSame(await given(["root", "older", "weak"]), revoked, "even under SHA-1");
    crl("held", "ca", { from: -2, revoked: ["signer,certificateHold"] });
    t.strictSame(await given(["root", "older", "held"]), revoked);
    t.strictSame(await given(["root", "held", "ca"]), accepted, "a hold ends");
  });

  await t.test("stricter than OpenSSL: no CRL undoes a revocation", async (t) => {
    crl("earlier", "ca", { from: -3, revoked: ["signer,keyCompromise"] });
    t.strictSame(await given(["root", "earlier", "ca"]), stricter("certificate-revoked"));
    crl("later", "ca", { from: 2, revoked: ["signer"] });
    t.strictSame(
      await given(["root", "later", "ca"]),
      stricter("certificate-revoked"),
      "nor does an earlier --at",
    );
  });

  await t.test("serial numbers are compared as numbers", async (t) => {
    const serials = ["0", "0x80", "0x8000", "-128", `0x${"ff".repeat(20)}`];
    for (const serial of serials) leaf(`n${serial}`, "ca", { more: `-set_serial ${serial}` });
    const verdict = (serial) => verdicts([`n${serial}`, "ca"], { crls: ["root", "some"] });
    const listed = serials.filter((serial) => serial !== "0x8000" && serial !== "-128");
    crl("some", "ca", { revoked: listed.map((serial) => `n${serial}`) });
    for (const serial of serials)
      t.strictSame(await verdict(serial), listed.includes(serial) ? revoked : accepted, serial);
  });
});
