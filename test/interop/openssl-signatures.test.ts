import { decode, encode } from "cbor2";
import t from "tap";
import { signCorim } from "../../dist/index.js";
import { verifyCorim } from "../support/both-hosts.js";
import { workspace } from "../support/command.js";
import { needs } from "../support/needs.js";
import { opensslIn } from "../support/openssl.js";
import { cbor, corimNotation, hex, meta } from "../support/samples.js";

const corim = cbor(corimNotation());

// The ids are those of IANA's COSE Algorithms registry.
const cases = [
  ["ES256", -7, "P-256"],
  ["ES384", -35, "P-384"],
  ["ES512", -36, "P-521"],
  ["EdDSA", -8, "Ed25519"],
  ["PS256", -37, "RSA"],
  ["PS384", -38, "RSA"],
  ["PS512", -39, "RSA-PSS"],
];

t.test(
  "OpenSSL accepts our signature with every algorithm, on keys that it made",
  needs("openssl"),
  async (t) => {
    const space = workspace(t);
    const { openssl, key } = opensslIn(space);
    for (const [alg, id, type] of cases) {
      key(type, type);
      openssl(`pkey -in ${type}.key -pubout -out public.pem`);
      const { bytes } = await signCorim(corim, { key: space.path(`${type}.key`), meta, alg });
      const { tag, contents } = decode(Uint8Array.from(bytes));
      const [header, , payload, signature] = contents;
      t.strictSame([tag, decode(header).get(1), hex(payload)], [18, id, hex(corim)], alg);

      space.write("signed", encode(["Signature1", header, new Uint8Array(), payload]));
      space.write("signature", signature);
      if (alg.startsWith("ES")) {
        const [r, s] = [
          signature.subarray(0, signature.length / 2),
          signature.subarray(signature.length / 2),
        ].map(hex);
        space.write("asn1", `asn1=SEQUENCE:s\n[s]\nr=INTEGER:0x${r}\ns=INTEGER:0x${s}\n`);
        openssl("asn1parse -genconf asn1 -out signature");
      }
      const padding = alg.startsWith("PS")
        ? "-sigopt rsa_padding_mode:pss -sigopt rsa_pss_saltlen:digest"
        : "";
      const check =
        alg === "EdDSA"
          ? "pkeyutl -verify -pubin -inkey public.pem -rawin -in signed -sigfile signature"
          : `dgst -sha${alg.slice(2)} ${padding} -verify public.pem -signature signature signed`;
      t.match(openssl(check).stdout, /Verified (OK|Successfully)/);
      t.match(await verifyCorim(bytes, { key: space.path("public.pem") }), {
        algorithm: alg,
        signerName: "ACME",
      });
    }
  },
);

t.test("a key is taken in every container that OpenSSL writes", needs("openssl"), async (t) => {
  const space = workspace(t);
  const { openssl, certificate } = opensslIn(space);
  certificate("ec");
  certificate("rsa", { type: "RSA" });
  for (const name of ["ec", "rsa"]) {
    const made = (command) => openssl(command).bytes;
    const privateKeys = [
      `pkey -in ${name}.key -traditional`,
      `pkey -in ${name}.key -text`,
      `${name} -in ${name}.key -outform DER`,
      `pkcs8 -topk8 -nocrypt -in ${name}.key -outform DER`,
    ].map(made);
    const publicKeys = [
      `pkey -in ${name}.key -pubout -outform DER`,
      `x509 -in ${name}.crt -text`,
      `x509 -in ${name}.crt -outform DER`,
    ].map(made);
    const windows = Buffer.from(`\ufeff${space.read(`${name}.key`)}`.replaceAll("\n", "\r\n"), "utf16le");
    for (const key of [...privateKeys, windows]) {
      const { bytes } = await signCorim(corim, { key, meta });
      for (const publicKey of publicKeys) {
        t.equal((await verifyCorim(bytes, { key: publicKey })).corimId, "id");
      }
    }
  }
});

t.test("OpenSSL accepts what the key commands make", needs("openssl"), async (t) => {
  const space = workspace(t);
  const { openssl } = opensslIn(space);
  for (const alg of ["ES384", "EdDSA", "PS256"]) {
    const lines = [
      `key generate --alg ${alg} -o ${alg}/ca.pem`,
      `key generate --alg ${alg} -o ${alg}/signer.jwk`,
      `key public -k ${alg}/signer.jwk -o public.der`,
      `key cert -k ${alg}/ca.pem --ca --subject CN=Root,O=A+B,C=GB -o ca.crt`,
      `key cert -k public.der --subject Zoë --issuer-cert ca.crt --issuer-key ${alg}/ca.pem -o signer.crt`,
      `key cert -k ${alg}/signer.jwk --subject Zoë --request -o signer.csr`,
    ];
    for (const line of lines) t.match(space.corimkit(line), { status: 0, stderr: /^$/ }, line);
    t.equal(openssl("verify -x509_strict -CAfile ca.crt signer.crt").stdout, "signer.crt: OK\n");
    t.equal(
      openssl("x509 -in signer.crt -noout -subject -issuer -nameopt utf8,sep_comma_plus").stdout,
      "subject=CN=Zoë\nissuer=CN=Root,O=A+B,C=GB\n",
    );
    t.match(openssl("req -in signer.csr -verify -noout").stderr, /verify OK/);
    t.equal(
      openssl("req -in signer.csr -pubkey -noout").stdout,
      openssl("pkey -pubin -inform DER -in public.der").stdout,
    );
  }
});
