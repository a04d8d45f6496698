// Certificates made in-process (RFC 5280, section 4.1), for the forms that OpenSSL will not write.
import { sign } from "node:crypto";
import { tlv } from "./der.js";
import { oid } from "./tsa.js";

export const sequence = (...parts) => tlv(0x30, ...parts);
export const ECDSA_SHA256 = sequence(oid("1.2.840.10045.4.3.2"));
export const spkiOf = ({ publicKey }) => publicKey.export({ type: "spki", format: "der" });

/** A name of one common name, which is text or a whole DER item. */
export const nameOf = (value) =>
  sequence(
    tlv(0x31, sequence(oid("2.5.4.3"), typeof value === "string" ? tlv(0x0c, Buffer.from(value)) : value)),
  );

export const extension = (id, value) => sequence(oid(id), tlv(4, value));
export const caExtension = sequence(oid("2.5.29.19"), tlv(1, "ff"), tlv(4, sequence(tlv(1, "ff"))));
export const utcTime = (time) => tlv(0x17, Buffer.from(time));

/** The subject and the issuer are each a P-256 key pair with a `name`. Without extensions, it is of version 1. */
export function certificateOf(subject, issuer, fields = {}) {
  const { extensions = [], notAfter = utcTime("491231235959Z"), algorithm = ECDSA_SHA256 } = fields;
  const signed = sequence(
    ...(extensions.length > 0 ? [tlv(0xa0, tlv(2, "02"))] : []),
    tlv(2, "01"),
    algorithm,
    issuer.name,
    sequence(utcTime("200101000000Z"), notAfter),
    subject.name,
    spkiOf(subject),
    ...(extensions.length > 0 ? [tlv(0xa3, sequence(...extensions))] : []),
  );
  return sequence(signed, algorithm, tlv(3, "00", sign("sha256", signed, issuer.privateKey)));
}
