import { createPrivateKey } from "node:crypto";
import { verifyCorim } from "./both-hosts.js";
import { workspace } from "./command.js";
import { sign1, usualHeader } from "./cose.js";
import { resigned } from "./der.js";
import { opensslIn, signerExtensions } from "./openssl.js";
import { codesOf, hex } from "./samples.js";

export const accepted = { ours: [], openssl: true };
export const refused = (...ours) => ({ ours, openssl: false });
/** Refused here, though OpenSSL accepts it. */
export const stricter = (...ours) => ({ ours, openssl: true });

export const crlIssuerExtensions = "basicConstraints=critical,CA:TRUE\nkeyUsage=critical,keyCertSign,cRLSign";
export const daysFromNow = (days) => new Date(Date.now() + days * 86_400_000);
const stamp = (days) =>
  daysFromNow(days)
    .toISOString()
    .replace(/^\d\d|[-:T]|\.\d+/g, "");

/** Certificates (NAME.crt) and CRLs (NAME.crl) by OpenSSL, and both its verdict and ours on a chain of them. */
export function pkiIn(t) {
  const space = workspace(t);
  const { certificate, keyFile, openssl } = opensslIn(space);
  const crt = (name) => space.path(`${name}.crt`);
  const der = (name, ending = "crt") =>
    Buffer.from(String(space.read(`${name}.${ending}`)).replace(/-----.*-----/g, ""), "base64");
  const ca = (name, issuer, options) =>
    certificate(name, { issuer, extensions: crlIssuerExtensions, ...options });
  const leaf = (name, issuer, options) =>
    certificate(name, { issuer, keyOf: "signer", extensions: signerExtensions, ...options });

  /** `revoked` holds names of certificates, each perhaps with a comma and a reason. `from` and `until` are in days. */
  const crl = (name, issuer, { revoked = [], from = -1, until = 7, extensions = "", more = "" } = {}) => {
    const rows = revoked.map((entry) => {
      const [subject, ...reason] = entry.split(",");
      const serial = openssl(`x509 -in ${subject}.crt -noout -serial`).stdout.trim().replace("serial=", "");
      return `R\t${stamp(30)}\t${[stamp(from), ...reason]}\t${serial}\tunknown\t/CN=${subject}\n`;
    });
    space.write("index", rows.join(""));
    space.write(
      "ca.cnf",
      `[ca]\ndefault_ca=it\n[it]\ndatabase=index\ndefault_md=default\ncrl_extensions=crl\n[crl]\nauthorityKeyIdentifier=keyid\n${extensions}\n`,
    );
    const dates = `-crl_lastupdate ${stamp(from)} -crl_nextupdate ${stamp(until)}`;
    openssl(
      `ca -gencrl -config ca.cnf -cert ${issuer}.crt -keyfile ${keyFile(issuer)} ${dates} -out ${name}.crl ${more}`,
    );
  };

  const save = (file, bytes) => {
    const label = file.endsWith(".crl") ? "X509 CRL" : "CERTIFICATE";
    const lines = bytes
      .toString("base64")
      .match(/.{1,64}/g)
      .join("\n");
    space.write(file, `-----BEGIN ${label}-----\n${lines}\n-----END ${label}-----\n`);
  };
  /** Changes the signed fields of a file, and signs it again. */
  const alter = (file, issuer, change) =>
    save(file, resigned(der(...file.split(".")), space.read(keyFile(issuer)), change));

  const signedWith = (chain, key = "signer") => {
    const x5chain = chain.map((name) => `h'${hex(der(name))}'`);
    return sign1(createPrivateKey(space.read(`${key}.key`)), { header: `${usualHeader}, 33: [${x5chain}]` });
  };

  const verdicts = async (
    chain,
    { anchor = "root", days = 0, crls = [], crlPolicy, flags = [], partial = true } = {},
  ) => {
    const at = daysFromNow(days);
    const anchors = [anchor].flat().map(crt);
    const files = crls.map((name) => space.path(`${name}.crl`));
    const { status } = space.run([
      ..."openssl verify -auth_level 2 -policy_check -policy anyPolicy".split(" "),
      ...(partial ? ["-partial_chain"] : []),
      ...["-attime", String(Math.floor(at / 1000)), ...flags],
      ...anchors.flatMap((file) => ["-trusted", file]),
      ...chain.slice(1).flatMap((name) => ["-untrusted", crt(name)]),
      ...files.flatMap((file) => ["-crl_check_all", "-CRLfile", file]),
      crt(chain[0]),
    ]);
    // Any other status is a fault in the command, and no verdict.
    if (status !== 0 && status !== 2) throw new Error(`openssl verify ended with ${status}`);
    return {
      ours: await codesOf(
        verifyCorim(signedWith(chain), { trustAnchors: anchors, at, crls: files, crlPolicy }),
      ),
      openssl: status === 0,
    };
  };
  return { space, openssl, certificate, ca, leaf, crl, crt, der, save, alter, signedWith, verdicts };
}
