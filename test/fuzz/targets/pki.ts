import { createHash, createPrivateKey, sign } from "node:crypto";
import { encode, Tag } from "cbor2";
import * as kit from "../../../src/index.js";
import { usualHeader } from "../../support/cose.js";
import { itemsIn, tlv } from "../../support/der.js";
import { pkiIn } from "../../support/pki.js";
import { cbor, corimNotation, hex, meta } from "../../support/samples.js";
import { anyResult } from "../outcome.js";

const needs = ["openssl"];
const corim = cbor(corimNotation());
const plain = (bytes) => Uint8Array.from(bytes);
const hierarchies = new WeakMap();

function hierarchy(scope) {
  if (!hierarchies.has(scope)) {
    const pki = pkiIn(scope);
    pki.ca("root");
    pki.leaf("signer", "root");
    pki.crl("root", "root");
    hierarchies.set(scope, pki);
  }
  return hierarchies.get(scope);
}

export const pkiTargets = {
  "pkcs12 files": {
    syntax: "der",
    needs,
    seeds(scope) {
      const { openssl } = hierarchy(scope);
      const files = ["", "-legacy", "-keypbe NONE -certpbe NONE"].map(
        (flags) =>
          openssl(
            `pkcs12 -export -in signer.crt -inkey signer.key -certfile root.crt -passout pass:p -iter 2 ${flags}`,
          ).bytes,
      );
      // Without the MAC, a change reaches the parts inside.
      return files.flatMap((bytes) => [{ bytes }, { bytes: tlv(0x30, ...itemsIn(bytes).slice(0, 2)) }]);
    },
    drive: (key) => anyResult(() => kit.signCorim(corim, { key, passphrase: "p", meta })),
  },
  "pkcs7 bundles": {
    syntax: "der",
    needs,
    seeds(scope) {
      const { openssl, signedWith } = hierarchy(scope);
      const { bytes } = openssl(
        "crl2pkcs7 -in root.crl -certfile root.crt -certfile signer.crt -outform DER",
      );
      return [{ bytes, signed: signedWith(["signer"]), at: new Date() }];
    },
    drive: (bytes, { signed, at }) =>
      anyResult(
        () => kit.verifyCorim(signed, { trustAnchors: [bytes], crls: [bytes], at }),
        () => kit.publicKey(bytes),
      ),
  },
  "x5bag and x5t, signed after the change": {
    syntax: "cbor",
    needs,
    seeds(scope) {
      const { der, space } = hierarchy(scope);
      const [signer, root] = ["signer", "root"].map((name) => der(name));
      const x5t = `34: [-16, h'${createHash("sha256").update(signer).digest("hex")}']`;
      const x5bag = `32: [h'${hex(root)}', h'${hex(signer)}']`;
      return [x5bag, `2: [34], ${x5t}`, `2: [32], ${x5bag}, ${x5t}`].map((more) => ({
        bytes: cbor(`{${usualHeader}, ${more}}`),
        key: space.read("signer.key"),
        trust: { trustAnchors: [root], intermediates: [signer], at: new Date() },
      }));
    },
    drive(header, { key, trust }) {
      const data = encode(["Signature1", plain(header), new Uint8Array(), plain(corim)]);
      const signature = sign("sha256", data, { key: createPrivateKey(key), dsaEncoding: "ieee-p1363" });
      const message = encode(new Tag(18, [plain(header), new Map(), plain(corim), plain(signature)]));
      return anyResult(
        () => kit.verifyCorim(message, trust),
        () => kit.inspect(message),
      );
    },
  },
};
