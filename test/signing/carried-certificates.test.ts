import { createHash, createPrivateKey } from "node:crypto";
import { decode } from "cbor2";
import t from "tap";
import { inspect, signCorim } from "../../dist/index.js";
import { verifyCorim } from "../support/both-hosts.js";
import { sign1, usualHeader } from "../support/cose.js";
import { tlv } from "../support/der.js";
import { needs } from "../support/needs.js";
import { pkiIn } from "../support/pki.js";
import { cbor, codesOf, corimNotation, errorsOf, hex, meta } from "../support/samples.js";

t.test("RFC 9360", needs("openssl"), async (t) => {
  const { space, ca, leaf, crt, der, alter } = pkiIn(t);
  ca("root");
  ca("upper", "root");
  ca("ca", "upper");
  ca("namesake", "root", { subject: "ca" });
  leaf("signer", "ca");
  leaf("twin", "ca");
  leaf("self");
  const key = createPrivateKey(space.read("signer.key"));
  const list = (...names) => `[${names.map((name) => `h'${hex(der(name))}'`)}]`;
  const path = list("signer", "ca", "upper");
  const verify = (header, unprotected = "", options = {}) =>
    verifyCorim(sign1(key, { header: [usualHeader, header].filter(Boolean).join(), unprotected }), {
      ...(options.key ? {} : { trustAnchors: [crt("root")] }),
      ...options,
    });
  const unbound = async (...given) =>
    (await verify(...given)).notChecked.filter((line) => /this certificate/.test(line));
  const refusal = async (...given) =>
    (await errorsOf(verify(...given))).map(({ code, message }) => `${code}: ${message}`).join();

  // RFC 9054, with OpenSSL's names and the length in bytes.
  const hashes = [
    [-14, "sha1", 20],
    [-15, "sha256", 8],
    [-16, "sha256", 32],
    [-17, "sha512-256", 32],
    [-18, "shake128", 32],
    [-43, "sha384", 48],
    [-44, "sha512", 64],
    [-45, "shake256", 64],
    ['"sha-256"', "sha256", 32],
  ];
  const x5t = (name, [id, hash, length] = hashes[2]) => {
    const state = createHash(hash, hash.startsWith("shake") ? { outputLength: length } : {});
    return `34: [${id}, h'${hex(state.update(der(name)).digest().subarray(0, length))}']`;
  };

  await t.test("every thumbprint whose hash is known is checked, and a weak one binds nothing", async (t) => {
    for (const hash of hashes) {
      t.equal((await unbound(x5t("signer", hash), `33: ${path}`)).length, hash[2] < 32 ? 1 : 0, `${hash}`);
      t.strictSame(await codesOf(verify(`33: ${path}, ${x5t("twin", hash)}`)), ["header"], `${hash}`);
    }
    t.strictSame(await codesOf(verify(`33: ${path}`, x5t("twin"))), ["header"], "unprotected");
    t.strictSame(await codesOf(verify(`33: ${path}, ${x5t("twin")}`, "", { key: crt("signer") })), [
      "header",
    ]);
    for (const odd of ["[-99, h'00']", "[-16]", "[-16, 1]", "1"])
      t.match(await unbound(`34: ${odd}`, `33: ${path}`), [/x5chain is not protected/], odd);
  });

  await t.test("x5t alone names a certificate that the verifier has", async (t) => {
    const intermediates = ["twin", "upper", "signer", "ca"].map(crt);
    t.equal((await verify(`2: [34], ${x5t("signer")}`, "", { intermediates })).signedBy, "CN=signer");
    t.equal((await verify(x5t("self"), "", { trustAnchors: [crt("self")] })).signedBy, "CN=self");
    t.match(await unbound("", x5t("twin"), { intermediates }), [/x5t is not protected/]);
    t.match(await refusal(x5t("signer")), /^chain-missing: .*SHA-256 thumbprint.*intermediates/);
    t.match(await refusal(x5t("ca"), "", { intermediates }), /^certificate-usage/);
    t.match(await refusal("34: [-99, h'00']"), /^chain-missing: .*hash is not known/);
    t.match(await refusal("2: [34], 34: [-99, h'00']"), /^header: crit/);
  });

  await t.test("x5bag has the signer anywhere, among anything", async (t) => {
    const bag = list("upper", "namesake", "signer", "ca", "ca").replace("[", "[h'00', 1, ");
    t.strictSame(await unbound(`2: [32], 32: ${bag}`), []);
    t.match(await unbound("", `32: ${bag}`), [/x5bag is not protected/]);
    t.strictSame(await unbound(`33: h'${hex(der("signer"))}'`, `32: ${list("upper", "ca")}`), []);
    const twins = `32: ${list("twin", "signer", "ca", "upper")}`;
    t.equal((await verify(x5t("signer"), twins)).signedBy, "CN=signer");
    t.match(await refusal(x5t("signer"), `32: ${list("twin", "ca", "upper")}`), /^chain-missing/);
    t.match(await refusal(`32: ${list("ca", "upper")}`), /^chain-missing: .*no certificate of x5bag/);
    t.match(await refusal(`32: h'${hex(der("self"))}'`), /^chain-untrusted/);
    t.match(await refusal(`32: ${list(...Array(17).fill("ca"))}`), /^limit-chain: x5bag/);
    t.match(JSON.stringify(await inspect(sign1(key, { header: `${usualHeader}, 32: ${path}` }))), /CN=upper/);
  });

  await t.test("x5u is never fetched", async (t) => {
    t.match(await refusal('35: "https://example.com/a"'), /^chain-missing: .*never fetches/);
    t.match(await refusal('2: [35], 35: "https://example.com/a"'), /^header: crit/);
  });

  await t.test("a certificate's odd parts", async (t) => {
    const utc = (text) => tlv(0x17, Buffer.from(text));
    alter("twin.crt", "ca", (fields) =>
      fields.with(4, tlv(0x30, utc("200101000000-0130"), utc("200102000000+0100"))),
    );
    const outcome = (at) =>
      refusal(`33: ${list("twin")}`, "", { trustAnchors: [crt("twin")], at: new Date(at) });
    t.match(await outcome("2020-01-01T01:29:00Z"), /not valid before 2020-01-01T01:30:00Z/);
    t.match(await outcome("2020-01-01T23:01:00Z"), /expired on 2020-01-01T23:00:00Z/);
    alter("twin.crt", "ca", (fields) => fields.with(6, tlv(0x30, tlv(0x30, "06022a03"), "03020001")));
    t.match(await refusal(`33: ${list("twin")}`), /has a key that is damaged or not supported/);
  });

  await t.test("sign writes the path in order, and others after it", async (t) => {
    const sign = (cert, ...names) =>
      signCorim(cbor(corimNotation()), {
        key: space.path("signer.key"),
        meta,
        cert,
        intermediates: names.map(crt),
        strict: true,
      });
    const { bytes, findings } = await sign(crt("signer"), "root", "namesake", "upper", "ca", "upper");
    t.strictSame(
      decode(decode(bytes).contents[0]).get(33).map(hex),
      ["signer", "ca", "upper", "root", "namesake"].map((name) => hex(der(name))),
    );
    t.match(findings, {
      length: 1,
      0: { severity: "notice", file: crt("namesake"), message: /not on the signer's path/ },
    });

    const bundle = (...names) => Buffer.concat(names.map((name) => der(name)));
    t.match(await errorsOf(sign(crt("signer"), "upper", "root")), [
      { code: "chain-untrusted", message: /its issuer is "CN=ca"/ },
    ]);
    t.match(await errorsOf(sign(crt("signer"), "namesake")), [{ message: /has another key/ }]);
    t.strictSame(await codesOf(sign(bundle("signer", "root"))), ["chain-untrusted"]);
    t.strictSame(await codesOf(sign(bundle("ca", "signer"), "upper")), []);
    t.strictSame(await codesOf(sign(bundle("self", "root"))), [], "a self-signed one lacks no issuer");
  });
});
