import { createHash, sign } from "node:crypto";
import { parseOid } from "../../src/core/oid.js";
import { itemsIn, tlv } from "./der.js";
import { serve } from "./server.js";

export const tsaExtensions = "keyUsage=critical,digitalSignature\nextendedKeyUsage=critical,timeStamping";
export const oid = (dotted) => tlv(6, Buffer.from(parseOid(dotted)));
const digest = (data, hash = "sha256") => createHash(hash).update(data).digest();
export const SHA256 = tlv(0x30, oid("2.16.840.1.101.3.4.2.1"));
const TST_INFO = "1.2.840.113549.1.9.16.1.4";

/** OpenSSL as an authority, with the certificate NAME.crt of a `pkiIn`. It answers a request's bytes. */
export function opensslAuthority({ space, openssl }, name, settings = "") {
  space.write(
    `${name}.cnf`,
    `[tsa]\ndefault_tsa=it\n[it]\nserial=serial\nsigner_cert=${name}.crt\nsigner_key=${name}.key\nsigner_digest=sha256\ndefault_policy=1.2.3\ndigests=sha256,sha384\n${settings}\n`,
  );
  return (request, more = "") => {
    space.write("query.tsq", request);
    return openssl(`ts -reply -config ${name}.cnf -queryfile query.tsq ${more}`).bytes;
  };
}

/** The same on loopback. */
export function serveAuthority(t, answer) {
  return serve(t, ({ body }, response) => {
    response.writeHead(200, { "content-type": "application/timestamp-reply" }).end(answer(body));
  });
}

export const attribute = (id, value) => tlv(0x30, oid(id), tlv(0x31, value));
export const signingCertificate = (...fields) =>
  attribute("1.2.840.113549.1.9.16.2.47", tlv(0x30, tlv(0x30, tlv(0x30, ...fields))));

/** The fields of a TSTInfo (RFC 3161, section 2.4.2) that answers a request. */
export function infoFields(request, time = new Date()) {
  const genTime = time.toISOString().replace(/[-:T]|\.?0*(?=Z)(?<=\.\d+)/g, "");
  return [
    tlv(2, "01"),
    oid("1.2.3"),
    itemsIn(Buffer.from(request))[1],
    tlv(2, "07"),
    tlv(0x18, Buffer.from(genTime)),
  ];
}

/** A token by a P-256 key, for the times and faults that OpenSSL will not write. */
export function tokenOf(info, { key, certificate }, change = {}) {
  const {
    contentType = TST_INFO,
    signedType = contentType,
    signedInfo = info,
    certificates = [certificate],
    ess = [signingCertificate(tlv(4, digest(certificate)))],
    signers = 1,
  } = change;
  const attributes = [
    attribute("1.2.840.113549.1.9.3", oid(signedType)),
    attribute("1.2.840.113549.1.9.4", tlv(4, digest(signedInfo))),
    ...ess,
  ];
  const [, serialNumber, , issuer] = itemsIn(itemsIn(certificate)[0]);
  const signerInfo = tlv(
    0x30,
    tlv(2, "01"),
    tlv(0x30, issuer, serialNumber),
    SHA256,
    tlv(0xa0, ...attributes),
    tlv(0x30, oid("1.2.840.10045.4.3.2")),
    tlv(4, sign("sha256", tlv(0x31, ...attributes), key)),
  );
  const signedData = [
    tlv(2, "03"),
    tlv(0x31, SHA256),
    tlv(0x30, oid(contentType), tlv(0xa0, tlv(4, info))),
    ...(certificates.length > 0 ? [tlv(0xa0, ...certificates)] : []),
    tlv(0x31, ...Array(signers).fill(signerInfo)),
  ];
  return tlv(0x30, oid("1.2.840.113549.1.7.2"), tlv(0xa0, tlv(0x30, ...signedData)));
}
