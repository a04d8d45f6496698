import { generateKeyPairSync } from "node:crypto";
import t from "tap";
import { workspace } from "../support/command.js";
import { tlv } from "../support/der.js";

const P256 = "06082a8648ce3d030107";
/** The order of P-256, from SEC 2. */
const order = "ffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551";
const { publicKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
const point = publicKey.export({ type: "spki", format: "der" }).subarray(-65);

/** An ECPrivateKey of RFC 5915. */
const keyWith = (secret, ...more) => tlv(0x30, "020101", tlv(4, secret), tlv(0xa0, P256), ...more);

t.test("a key whose secret is outside its curve's range is damaged", async (t) => {
  const keys = {
    zero: keyWith("00".repeat(32)),
    order: keyWith(order),
    long: keyWith("01".repeat(40)),
    "long-with-point": keyWith("01".repeat(40), tlv(0xa1, tlv(3, "00", point))),
  };
  const space = workspace(t, keys);
  for (const name of Object.keys(keys)) {
    t.match(space.corimkit(`key public -k ${name}`), { status: 1, stderr: /error\[key-invalid\]/ }, name);
  }
});
