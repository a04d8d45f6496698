// PKCS #12 (RFC 7292), under one passphrase.
import { failure } from "../../core/findings.js";
import { octetsOf, withDefiniteLengths } from "../../signing/cms/ber.js";
import {
  childrenOf,
  Der,
  type DerItem,
  derItem,
  expectDer,
  MalformedDer,
  oidOf,
} from "../../signing/x509/der-item.js";
import { decrypt, decryptKeyInfo, macHolds, UnsupportedProtection } from "./pbe.js";

const [DATA, ENCRYPTED_DATA] = ["1.2.840.113549.1.7.1", "1.2.840.113549.1.7.6"];
const [KEY_BAG, SHROUDED_KEY_BAG, CERT_BAG] = [1, 2, 3].map((kind) => `1.2.840.113549.1.12.10.1.${kind}`);
const X509_CERTIFICATE = "1.2.840.113549.1.9.22.1";
const [EXPLICIT, IMPLICIT] = [0xa0, 0x80];
/** Each encrypted part costs a slow key derivation. A file usually has two. */
const MOST_ENCRYPTED_PARTS = 16;

interface Contents {
  /** As PKCS #8. */
  keys: Uint8Array[];
  certificates: Uint8Array[];
}

/** The passphrase is asked for only if the file does not open without one. */
export async function openPkcs12(
  file: string,
  der: Uint8Array,
  ask: () => Promise<string | undefined>,
): Promise<Contents> {
  const openWith = (passphrase: string | null): Contents | undefined => {
    try {
      return contentsOf(der, passphrase);
    } catch (error) {
      throw error instanceof MalformedDer ? refusal(error, file) : error;
    }
  };
  const open = openWith("") ?? openWith(null);
  if (open) return open;
  const passphrase = await ask();
  // OpenSSL before 1.1 took each byte of a passphrase for a character.
  const spellings = passphrase ? new Set([passphrase, Buffer.from(passphrase).toString("latin1")]) : [];
  for (const spelling of spellings) {
    const contents = openWith(spelling);
    if (contents) return contents;
  }
  const message =
    passphrase === undefined
      ? "this PKCS #12 file is encrypted; give its passphrase with --passphrase-file or CORIMKIT_PASSPHRASE"
      : "the passphrase does not open this PKCS #12 file; check it, and that the file was copied whole";
  throw failure("passphrase", message, { file });
}

function refusal(error: MalformedDer, file: string): Error {
  if (!(error instanceof UnsupportedProtection))
    return failure("key-invalid", "this PKCS #12 file is damaged or cut short; export it again", { file });
  const message = `this PKCS #12 file uses ${error.message}, which corimkit does not read; export it again with the defaults of openssl pkcs12`;
  return failure("unsupported", message, { file });
}

/** Windows, Java and NSS write BER, at any level. */
const itemIn = (bytes: Uint8Array): DerItem => derItem(withDefiniteLengths(bytes));

/** An OID, and the value under the explicit tag after it. */
function typed(item: DerItem | undefined): [string, DerItem] {
  const [type, value] = childrenOf(item);
  return [oidOf(type), expectDer(childrenOf(value, EXPLICIT)[0])];
}

function dataIn([type, value]: [string, DerItem]): Uint8Array {
  if (type !== DATA) throw new UnsupportedProtection("a public key in place of a passphrase");
  return octetsOf(value);
}

/** Returns undefined if the passphrase is wrong. */
function contentsOf(der: Uint8Array, passphrase: string | null): Contents | undefined {
  const [, authenticatedSafe, macData] = childrenOf(itemIn(der));
  const safes = dataIn(typed(authenticatedSafe));
  if (macData && !macHolds(macData, safes, passphrase)) return undefined;
  let encrypted = 0;
  const counted = (open: () => Uint8Array | undefined): Uint8Array | undefined => {
    if (++encrypted <= MOST_ENCRYPTED_PARTS) return open();
    throw new UnsupportedProtection(`more than ${MOST_ENCRYPTED_PARTS} encrypted parts`);
  };
  const contents: Contents = { keys: [], certificates: [] };
  for (const safe of childrenOf(itemIn(safes)).map(typed)) {
    const bags = safe[0] === ENCRYPTED_DATA ? counted(() => decryptSafe(safe[1], passphrase)) : dataIn(safe);
    if (!bags) return undefined;
    // Bags of other kinds hold CRLs and secrets, which signing does not need.
    for (const [kind, value] of childrenOf(itemIn(bags)).map(typed)) {
      if (kind === CERT_BAG) {
        const [type, certificate] = typed(value);
        if (type === X509_CERTIFICATE) contents.certificates.push(octetsOf(certificate));
      } else if (kind === KEY_BAG || kind === SHROUDED_KEY_BAG) {
        const key = kind === KEY_BAG ? value.bytes : counted(() => decryptKeyInfo(value.bytes, passphrase));
        if (!key) return undefined;
        contents.keys.push(key);
      }
    }
  }
  return contents;
}

/** RFC 5652, section 8. */
function decryptSafe(encryptedData: DerItem, passphrase: string | null): Uint8Array | undefined {
  const [, algorithm, content] = childrenOf(childrenOf(encryptedData)[1]);
  const item = expectDer(content);
  return decrypt(algorithm, octetsOf({ ...item, tag: item.tag - IMPLICIT + Der.octetString }), passphrase);
}
