import t from "tap";
import { signCorim, timestampCorim } from "../../dist/index.js";
import { verifyCorim } from "../support/both-hosts.js";
import { needs } from "../support/needs.js";
import { daysFromNow, pkiIn } from "../support/pki.js";
import { cbor, codesOf, corimNotation, hex, meta } from "../support/samples.js";
import { opensslAuthority, tsaExtensions } from "../support/tsa.js";

t.test("a release gets the right verdict at each step of its product's life", needs("openssl"), async (t) => {
  const pki = pkiIn(t);
  const { ca, leaf, crl, crt, space } = pki;
  const corim = cbor(corimNotation());
  const by = (name) => ({ key: space.path(`${name}.key`), cert: crt(name), meta });
  const verify = (file, days, { crls = [], ...more } = {}) =>
    verifyCorim(file, {
      trustAnchors: [crt("root")],
      at: daysFromNow(days),
      crls: crls.map((name) => space.path(`${name}.crl`)),
      ...more,
    });
  const verdict = (...given) => codesOf(verify(...given));
  ca("root", undefined, { days: 4000 });
  ca("tsa-root", undefined, { days: 4000 });
  leaf("tsa", "tsa-root", { keyOf: "tsa", extensions: tsaExtensions, days: 500 });
  for (const name of ["release", "security"]) leaf(name, "root", { keyOf: name, days: 365 });

  const { bytes: signed } = await signCorim(corim, { ...by("release"), addSigner: true });
  t.strictSame(await verdict(signed, 0, { signer: "release" }), [], "signed");
  t.strictSame(await verdict(signed, 0, { minSigners: 2 }), ["signer-missing"], "but not by two");

  const { bytes: cosigned } = await signCorim(signed, { ...by("security"), addSigner: true });
  const both = { minSigners: 2, signer: ["release", "security"] };
  t.strictSame(await verdict(cosigned, 0, both), [], "co-signed");

  const { bytes: request } = await timestampCorim(cosigned, { request: true });
  const reply = opensslAuthority(pki, "tsa")(request);
  const { bytes: stamped, time } = await timestampCorim(cosigned, { reply });
  const lasting = { ...both, timestampAnchors: [crt("tsa-root")] };
  t.strictSame(await verdict(stamped, 0, lasting), [], "stamped");

  const expired = ["certificate-dates", "certificate-dates"];
  t.strictSame(await verdict(cosigned, 400, lasting), expired, "the leaves expire");
  t.strictSame(await verdict(stamped, 400, both), expired, "and a stamp that nobody trusts is no help");
  const later = await verify(stamped, 3000, lasting);
  t.strictSame(
    [later.timestamp, later.validUntil, hex(later.payload)],
    [{ time, authority: "CN=tsa" }, undefined, hex(corim)],
    "a trusted stamp outlives them, and its authority's certificate too",
  );

  ca("new-root", undefined, { days: 4000 });
  ca("cross", "new-root", { subject: "root", keyOf: "root", days: 4000 });
  leaf("successor", "new-root", { keyOf: "successor", days: 1000 });
  const underNewRoot = { ...lasting, trustAnchors: [crt("new-root")] };
  t.strictSame(
    await verdict(stamped, 400, underNewRoot),
    ["chain-untrusted", "chain-untrusted"],
    "the CA changes its key",
  );
  const { bytes: again } = await signCorim(stamped, { ...by("successor"), replace: true });
  const renewed = await verify(again, 400, { trustAnchors: [crt("new-root")] });
  t.strictSame([renewed.signedBy, hex(renewed.payload)], ["CN=successor", hex(corim)], "it is signed again");
  t.strictSame(
    (await verify(cosigned, 100, { ...underNewRoot, intermediates: [crt("cross")] })).certificatePath,
    ["CN=release", "CN=root", "CN=new-root"],
    "or a cross certificate leads to the new key",
  );

  const dates = { from: 200, until: 500 };
  crl("retired", "root", { ...dates, revoked: ["release,superseded"] });
  crl("stolen", "root", { ...dates, revoked: ["release,keyCompromise"] });
  t.strictSame(
    await verdict(stamped, 400, { ...lasting, crls: ["retired"] }),
    [],
    "a key retires after the stamp",
  );
  const missing = ["signer-missing", "signer-missing"];
  t.strictSame(
    await verdict(cosigned, 300, { ...both, crls: ["retired"] }),
    missing,
    "which ends a file without one",
  );
  t.strictSame(await verdict(stamped, 400, { ...lasting, crls: ["stolen"] }), missing, "a key is stolen");
  const alone = await verify(stamped, 400, { timestampAnchors: lasting.timestampAnchors, crls: ["stolen"] });
  t.strictSame(
    alone.signers.map(({ verified }) => verified),
    [false, true],
    "and only the other signer still counts",
  );
});
