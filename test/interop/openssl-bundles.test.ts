import { createHash, createPrivateKey } from "node:crypto";
import t from "tap";
import { verifyCorim } from "../support/both-hosts.js";
import { sign1, usualHeader } from "../support/cose.js";
import { needs } from "../support/needs.js";
import { accepted, crlIssuerExtensions, pkiIn, refused } from "../support/pki.js";
import { codesOf, hex } from "../support/samples.js";

t.test("an intermediate in a bundle stays below its root", needs("openssl"), async (t) => {
  const { ca, leaf, verdicts } = pkiIn(t);
  const under = (root, options, days) => {
    ca(root, undefined, options);
    ca(`${root}-ca`, root);
    leaf(`${root}-signer`, `${root}-ca`);
    return verdicts([`${root}-signer`], { anchor: [`${root}-ca`, root], days, partial: false });
  };
  t.strictSame(await under("sound"), accepted);
  t.strictSame(
    await under("flat", { extensions: crlIssuerExtensions.replace("TRUE", "TRUE,pathlen:0") }),
    refused("certificate-not-ca"),
  );
  t.strictSame(await under("brief", { days: 1 }, 2), refused("certificate-dates"));
});

t.test("an unprotected x5chain is read, and a protected x5t binds it", needs("openssl"), async (t) => {
  const { ca, leaf, der, crt, space } = pkiIn(t);
  ca("root");
  leaf("signer", "root");
  leaf("twin", "root");
  const x5t = `${usualHeader}, 34: [-16, h'${createHash("sha256").update(der("signer")).digest("hex")}']`;
  const verify = (header, name) =>
    verifyCorim(
      sign1(createPrivateKey(space.read("signer.key")), { header, unprotected: `33: h'${hex(der(name))}'` }),
      { trustAnchors: [crt("root")] },
    );
  t.match((await verify(usualHeader, "twin")).notChecked.join(), /x5chain is not protected/);
  t.notMatch((await verify(x5t, "signer")).notChecked.join(), /x5chain/);
  t.strictSame(await codesOf(verify(x5t, "twin")), ["header"]);
});
