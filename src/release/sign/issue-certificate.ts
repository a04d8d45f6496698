import { randomBytes, webcrypto } from "node:crypto";
import type { PrivateKey } from "../../core/crypto.js";
import { failure } from "../../core/findings.js";
import { type Input, readInput, readKeyInput } from "../../core/input.js";
import { limits } from "../../core/limits.js";
import { toPem } from "../../core/pem.js";
import { quote } from "../../core/printable.js";
import { signData } from "../../node/signatures.js";
import { chooseAlgorithm, type Key, readKey, withPrivatePart } from "../../signing/keys/keys.js";
import type { Passphrase } from "../../signing/keys/passphrase.js";
import { certificatesIn } from "../../signing/keys/pkcs12.js";
import { sameKey } from "../../signing/keys/public-key.js";
import { objectionsTo } from "../../signing/x509/certificate-rules.js";
import { encodeDer, encodeOid, encodeUnsigned } from "../../signing/x509/der-encoding.js";
import { Der } from "../../signing/x509/der-item.js";
import * as x509 from "../../signing/x509/library.js";
import { issuingAlgorithm } from "../../signing/x509/signature-algorithms.js";

export interface CertificateOptions {
  /** The key to certify. Its public part is enough where an issuer signs. */
  key: Input;
  /** A distinguished name such as `CN=Gizmo, O=ACME`, or a common name alone. */
  subject: string;
  /** Makes a CA's certificate, and not a signer's. */
  ca?: boolean;
  /** The CA that signs. Without one the certificate is self-signed. */
  issuer?: { cert: Input; key: Input };
  /** 3650 for a CA and 365 for a signer, unless given. */
  days?: number;
  /** For whichever key is encrypted. */
  passphrase?: Passphrase;
}

const crypto = webcrypto as Crypto;
const EXTENSION_REQUEST = "1.2.840.113549.1.9.14";
const DAY = 86_400_000;
/** Starting a little in the past lets a machine with a slow clock accept the certificate at once. */
const CLOCK_SKEW = 5 * 60_000;

/** Makes a certificate for development, as PEM. */
export async function createCertificate(options: CertificateOptions): Promise<{ bytes: Uint8Array }> {
  const { ca = false, days = ca ? 3650 : 365 } = options;
  if (!Number.isInteger(days) || days < 1 || days > 36_500) {
    throw failure("usage", "the days must be a whole number from 1 to 36500");
  }
  const subject = subjectName(options.subject);
  const key = await keyIn(options.key, options);
  const issuer = options.issuer
    ? await readIssuer(options.issuer, options)
    : { key: withPrivatePart(key), name: subject, keyId: undefined };
  const publicKey = new x509.PublicKey(Uint8Array.from(key.publicKey.spki));
  const subjectKeyId = await x509.SubjectKeyIdentifierExtension.create(publicKey, false, crypto);
  const authorityKeyId = options.issuer ? issuer.keyId : subjectKeyId.keyId;
  const extensions = [
    ...usageExtensions(ca),
    subjectKeyId,
    ...(authorityKeyId ? [new x509.AuthorityKeyIdentifierExtension(authorityKeyId)] : []),
  ];
  // The TBSCertificate of RFC 5280, section 4.1.
  return signedPem("CERTIFICATE", issuer.key, (algorithm) => [
    encodeDer(0xa0, encodeUnsigned(Uint8Array.of(2))),
    encodeUnsigned(Uint8Array.of(1, ...randomBytes(15))),
    algorithm,
    new Uint8Array(issuer.name.toArrayBuffer()),
    encodeDer(Der.sequence, encodeTime(Date.now() - CLOCK_SKEW), encodeTime(Date.now() + days * DAY)),
    new Uint8Array(subject.toArrayBuffer()),
    key.publicKey.spki,
    encodeDer(0xa3, encodeExtensions(extensions)),
  ]);
}

/** Makes a PKCS #10 request for a real CA to sign, as PEM. */
export async function createCertificateRequest(
  options: Pick<CertificateOptions, "key" | "subject" | "ca" | "passphrase">,
): Promise<{ bytes: Uint8Array }> {
  const name = subjectName(options.subject);
  const key = withPrivatePart(await keyIn(options.key, options));
  const extensions = encodeDer(Der.set, encodeExtensions(usageExtensions(options.ca ?? false)));
  // The CertificationRequestInfo of RFC 2986, section 4.1.
  return signedPem("CERTIFICATE REQUEST", key, () => [
    encodeUnsigned(Uint8Array.of(0)),
    new Uint8Array(name.toArrayBuffer()),
    key.publicKey.spki,
    encodeDer(0xa0, encodeDer(Der.sequence, encodeOid(EXTENSION_REQUEST), extensions)),
  ]);
}

function keyIn(input: Input, { passphrase }: Pick<CertificateOptions, "passphrase">): Promise<Key> {
  return readKey(readKeyInput(input, { maxSize: limits.size }), { passphrase });
}

function subjectName(subject: string): x509.Name {
  // OpenSSL's own spelling starts with a slash.
  const parts = subject.startsWith("/") ? subject.slice(1).split("/") : subject.split(/,(?=\s*[\w.]+\s*=)/);
  const attributes = (subject.includes("=") ? parts : [`CN=${subject}`]).map((part) => {
    const [, type, value] = /^\s*(CN|O|OU|C|ST|L|DC|E)\s*=\s*(\S.*?)\s*$/i.exec(part) ?? [];
    if (!type || !value) {
      throw failure(
        "usage",
        `cannot read ${quote(part)} in the subject; write it like "CN=Gizmo, O=ACME", with CN, O, OU, C, ST, L, DC or E`,
      );
    }
    const name = type.toUpperCase();
    if (/^(?:C|DC|E)$/.test(name) && !(name === "C" ? /^[A-Z]{2}$/ : /^[!-~]+$/).test(value)) {
      throw failure(
        "usage",
        `in the subject, ${name} must be ${name === "C" ? "a country's two capital letters" : "ASCII without spaces"}`,
      );
    }
    // With the string type named, the library takes the value as it is and reads no escapes into it.
    return {
      [name]: [
        name === "C"
          ? { printableString: value }
          : name === "DC" || name === "E"
            ? { ia5String: value }
            : { utf8String: value },
      ],
    };
  });
  return new x509.Name(attributes);
}

function usageExtensions(
  ca: boolean,
): (x509.BasicConstraintsExtension | x509.KeyUsagesExtension | x509.ExtendedKeyUsageExtension)[] {
  const constraints = new x509.BasicConstraintsExtension(ca, undefined, true);
  const { keyCertSign, cRLSign, digitalSignature } = x509.KeyUsageFlags;
  if (ca) return [constraints, new x509.KeyUsagesExtension(keyCertSign | cRLSign, true)];
  return [
    constraints,
    new x509.KeyUsagesExtension(digitalSignature, true),
    new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.codeSigning]),
  ];
}

async function readIssuer(
  issuer: { cert: Input; key: Input },
  options: CertificateOptions,
): Promise<{ key: Key & { privateKey: PrivateKey }; name: x509.Name; keyId: string | undefined }> {
  const content = readInput(issuer.cert, { maxSize: limits.size });
  const { file } = content;
  const key = withPrivatePart(await keyIn(issuer.key, options));
  const certificate = (await certificatesIn(content, options.passphrase)).find(({ publicKey }) =>
    sameKey(publicKey, key.publicKey),
  );
  if (!certificate) {
    throw failure(
      "key-mismatch",
      `this certificate is not for the key in ${key.file}; give the CA's own pair`,
      { file },
    );
  }
  const [objection] = objectionsTo(certificate, { casBelow: options.ca ? 1 : 0, anchor: true }, new Date());
  if (objection) {
    throw failure(objection.code, `this cannot be the issuer, as verify would say: ${objection.message}`, {
      file,
    });
  }
  const parsed = new x509.ParsedCertificate(Uint8Array.from(certificate.raw));
  return {
    key,
    name: parsed.subjectName,
    keyId: parsed.getExtension(x509.SubjectKeyIdentifierExtension)?.keyId,
  };
}

function encodeExtensions(extensions: readonly { rawData: ArrayBuffer }[]): Uint8Array {
  return encodeDer(Der.sequence, ...extensions.map(({ rawData }) => new Uint8Array(rawData)));
}

/** RFC 5280 wants UTCTime until the end of 2049. */
function encodeTime(milliseconds: number): Uint8Array {
  const text = new Date(milliseconds).toISOString().replace(/[-:T]|\.\d+/g, "");
  return text < "2050"
    ? encodeDer(Der.utcTime, Buffer.from(text.slice(2)))
    : encodeDer(Der.generalizedTime, Buffer.from(text));
}

/** The library's generators sign only through WebCrypto, which has no ML-DSA in Node 20. */
function signedPem(
  label: string,
  key: Key & { privateKey: PrivateKey },
  fields: (algorithm: Uint8Array) => Uint8Array[],
): { bytes: Uint8Array } {
  const algorithm = issuingAlgorithm(key.publicKey, chooseAlgorithm(key).hash);
  if (!algorithm) {
    const message = "certificates cannot be signed with this type of key; use one from key generate";
    throw failure("unsupported", message, { file: key.file });
  }
  const signed = encodeDer(Der.sequence, ...fields(algorithm.identifier));
  const signature = encodeDer(
    Der.bitString,
    Uint8Array.of(0),
    signData(algorithm.scheme, key.privateKey, signed),
  );
  return {
    bytes: Buffer.from(`${toPem(label, encodeDer(Der.sequence, signed, algorithm.identifier, signature))}\n`),
  };
}
