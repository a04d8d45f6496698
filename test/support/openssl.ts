import { existsSync } from "node:fs";

const keyOptions = {
  "P-256": "EC -pkeyopt ec_paramgen_curve:P-256",
  "P-384": "EC -pkeyopt ec_paramgen_curve:P-384",
  "P-521": "EC -pkeyopt ec_paramgen_curve:P-521",
  Ed25519: "ED25519",
  Ed448: "ED448",
  RSA: "RSA -pkeyopt rsa_keygen_bits:2048",
  "RSA-PSS": "RSA-PSS -pkeyopt rsa_keygen_bits:2048",
  "RSA-PSS-SHA384":
    "RSA-PSS -pkeyopt rsa_keygen_bits:2048 -pkeyopt rsa_pss_keygen_md:sha384 -pkeyopt rsa_pss_keygen_mgf1_md:sha384 -pkeyopt rsa_pss_keygen_saltlen:48",
  "RSA-1024": "RSA -pkeyopt rsa_keygen_bits:1024",
};

export const caExtensions = "basicConstraints=critical,CA:TRUE\nkeyUsage=critical,keyCertSign";
export const signerExtensions = "basicConstraints=CA:FALSE\nkeyUsage=critical,digitalSignature";

/** Makes NAME.key and NAME.crt in a workspace, with OpenSSL. A subject is a common name, or a whole /O=…/CN=… */
export function opensslIn(space) {
  const openssl = (line) => space.prepare(["openssl", ...line.split(" ").filter(Boolean)]);
  const key = (name, type = "P-256") => {
    if (!existsSync(space.path(`${name}.key`))) {
      openssl(`genpkey -out ${name}.key -algorithm ${keyOptions[type]}`);
    }
  };
  const keyNames = new Map();
  const keyFile = (name) => `${keyNames.get(name) ?? name}.key`;
  const certificate = (
    name,
    { issuer, extensions = caExtensions, days = 30, type, subject = name, keyOf = name, more = "" } = {},
  ) => {
    key(keyOf, type);
    space.write("extensions", extensions);
    const whole = subject.startsWith("/") ? subject : `/CN=${subject}`;
    space.prepare([
      "openssl",
      "req",
      "-new",
      "-utf8",
      "-key",
      `${keyOf}.key`,
      "-subj",
      whole,
      "-out",
      "request",
    ]);
    keyNames.set(name, keyOf);
    const signer = issuer ? `-CA ${issuer}.crt -CAkey ${keyFile(issuer)}` : `-signkey ${keyOf}.key`;
    openssl(`x509 -req -in request ${signer} -days ${days} -extfile extensions -out ${name}.crt ${more}`);
  };
  return { openssl, key, keyFile, certificate };
}
