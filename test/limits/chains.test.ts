import t from "tap";
import { signCorim, signSwid, verifyCorim, verifySwid } from "../../dist/index.js";
import { needs } from "../support/needs.js";
import { pkiIn } from "../support/pki.js";
import { cbor, codesOf, corimNotation, errorsOf, meta, text } from "../support/samples.js";
import { swid } from "../support/swid.js";

t.test("a chain has at most 16 certificates", needs("openssl"), async (t) => {
  const { ca, crt, der, leaf, openssl, signedWith, space } = pkiIn(t);
  const names = Array.from({ length: 16 }, (_, index) => `ca${index}`);
  for (const [index, name] of names.entries()) ca(name, names[index - 1], index > 0 ? { keyOf: "ca0" } : {});
  leaf("signer", "ca15");
  // The root is the 17th.
  const path = ["signer", ...names.toReversed()];
  const [within, past] = [path.slice(0, 16), path];
  const trust = { trustAnchors: [crt("ca0")] };
  const tooLong = [{ code: "limit-chain", message: /limit of 16/ }];
  const signing = ([cert, ...rest]) => ({
    key: space.path("signer.key"),
    cert: crt(cert),
    intermediates: rest.map(crt),
  });
  const tag = swid();

  await t.test("in COSE", async (t) => {
    t.strictSame(await codesOf(verifyCorim(signedWith(within), trust)), []);
    t.match(await errorsOf(verifyCorim(signedWith(past), trust)), tooLong);
  });

  await t.test("in an XML signature", async (t) => {
    const signed = String(Buffer.from((await signSwid(tag, signing(within))).bytes));
    t.strictSame(await codesOf(verifySwid(text(signed), trust)), []);
    const more = signed.replace(/<([\w:]*X509Certificate)>/, `<$1>${der("ca0").toString("base64")}</$1>$&`);
    t.match(await errorsOf(verifySwid(text(more), trust)), tooLong);
  });

  await t.test("in CMS", async (t) => {
    space.write("tag", tag.bytes);
    const verify = (chain) => {
      space.write(
        "chain",
        chain
          .slice(1)
          .map((name) => space.read(`${name}.crt`))
          .join(""),
      );
      openssl(
        "cms -sign -binary -in tag -signer signer.crt -inkey signer.key -certfile chain -outform DER -out p7s",
      );
      return errorsOf(verifySwid(tag, { ...trust, signature: space.path("p7s") }));
    };
    t.strictSame(await verify(within), []);
    t.match(await verify(past), tooLong);
  });

  await t.test("and no longer one is written", async (t) => {
    const corim = cbor(corimNotation());
    t.strictSame(await codesOf(signCorim(corim, { ...signing(within), meta })), []);
    t.match(await errorsOf(signCorim(corim, { ...signing(past), meta })), tooLong);
    t.match(await errorsOf(signSwid(tag, signing(past))), tooLong);
  });
});
