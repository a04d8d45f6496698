// Forms of signature that corimkit reads and never writes.
import t from "tap";
import * as node from "../../dist/index.js";
import { verifySwid } from "../support/both-hosts.js";
import { workspace } from "../support/command.js";
import { needs } from "../support/needs.js";
import { opensslIn, signerExtensions } from "../support/openssl.js";
import {
  C14N,
  DSIG,
  enveloped,
  outcome,
  reference,
  SWID,
  signature,
  tag,
  transform,
} from "../support/swid-signatures.js";

const FILTER_2 = "http://www.w3.org/2002/06/xmldsig-filter2";
const xpath = (text, bound = `xmlns:ds="${DSIG}"`) =>
  transform("http://www.w3.org/TR/1999/REC-xpath-19991116", `<XPath ${bound}>${text}</XPath>`);
const step = (text, filter = "subtract") =>
  `<XPath xmlns="${FILTER_2}" xmlns:ds="${DSIG}" Filter="${filter}">${text}</XPath>`;
const notInSignature = xpath("not(ancestor-or-self::ds:Signature)");
const subtractAll = transform(FILTER_2, step("/descendant::ds:Signature"));
const [inclusive, exclusive] = [transform(C14N["1.0"]), transform(C14N.exclusive)];

function xmlsec(t) {
  const space = workspace(t);
  opensslIn(space).key("signer");
  const sign = (xml, ...more) => {
    space.write("template", xml);
    return space.prepare(["xmlsec1", "--sign", "--privkey-pem", "signer.key", ...more, "template"]).stdout;
  };
  const key = opensslIn(space).openssl("pkey -in signer.key -pubout").bytes;
  const verify = (xml, options) => outcome(verifySwid(Buffer.from(xml), { key, ...options }));
  const through = (transforms, inside = "", uri = "") =>
    sign(tag("a", inside + signature(reference({ uri, transforms }))));
  return { space, sign, verify, through };
}

t.test("the fixed XPath forms, and canonicalizations in a row", needs("xmlsec1", "openssl"), async (t) => {
  const { verify, through } = xmlsec(t);
  const inside = '\n<!--note--><Meta xmlns:unused="urn:unused" product="p&#13;"/>\n';
  const withComments = transform(`${C14N["1.0"]}#WithComments`);
  for (const [transforms, uri] of [
    [notInSignature],
    [subtractAll + exclusive],
    [enveloped + xpath("\n  not( ancestor-or-self::x:Signature )\n", `xmlns:x="${DSIG}"`) + exclusive],
    [
      xpath(
        "count(ancestor-or-self::ds:Signature |\n here()/ancestor::ds:Signature[1]) >\n count(ancestor-or-self::ds:Signature)",
      ),
    ],
    [transform(FILTER_2, step("here()/ancestor::ds:Signature[1]"))],
    [enveloped + inclusive + exclusive],
    [enveloped + exclusive + inclusive],
    [enveloped + withComments + withComments, "#xpointer(/)"],
    [enveloped + withComments + inclusive, "#xpointer(/)"],
  ]) {
    const signed = through(transforms, inside, uri);
    t.equal(await verify(signed), "verified", transforms);
    t.equal(await verify(signed.replace('product="p', 'product="q')), "signature-invalid");
  }
  const typed = `<Meta xmlns:i="http://www.w3.org/2001/XMLSchema-instance" xmlns:v="urn:v" i:type="v:t"/>`;
  t.equal(await verify(through(enveloped + inclusive + exclusive, typed)), "verified signature-scope");
});

t.test(
  "any other XPath is refused, although xmlsec1 signs with it",
  needs("xmlsec1", "openssl"),
  async (t) => {
    const { verify, through } = xmlsec(t);
    for (const transforms of [
      xpath("not(ancestor-or-self::ds:Signature) and not(ancestor-or-self::*[@role])"),
      enveloped + xpath("not(ancestor-or-self::ds:Signature)", 'xmlns:ds="urn:other"'),
      enveloped + xpath("not(ancestor-or-self::Signature)"),
      xpath("not(ancestor-or-self::ds:Signature)<!---->and false()"),
      enveloped + transform(FILTER_2, step("/descendant::ds:Signature", "union")),
      transform(FILTER_2, step("/descendant::ds:Signature") + step("//*[@role]")),
      enveloped + inclusive.repeat(5),
    ])
      t.equal(await verify(through(transforms)), "unsupported", transforms);
  },
);

t.test(
  "where every Signature is left out, a further one carries nothing in",
  needs("xmlsec1", "openssl"),
  async (t) => {
    const { space, sign, verify, through } = xmlsec(t);
    const other = (inside) => `<Signature xmlns="${DSIG}">${inside}</Signature>`;
    const payload = other(`<Object><Payload xmlns="${SWID}"/></Object>`);
    const adding = (xml, more) => xml.replace("</SoftwareIdentity>", `${more}$&`);
    for (const transforms of [notInSignature, subtractAll]) {
      const signed = through(transforms, "<Payload> </Payload>");
      t.match(await verify(adding(signed, payload)), /^signature-scope/);
      t.match(await verify(signed.replace("<Payload>", `$&${other("text")}`)), /^signature-scope/);
      t.equal(await verify(adding(signed, other(""))), "verified signature-invalid");
    }
    const first = through(subtractAll);
    const twice = sign(
      adding(first, signature(reference({ transforms: subtractAll }))),
      "--node-xpath",
      "/*/*[last()]",
    );
    t.equal(await verify(twice), "verified", "a second signer does not break the first");

    const wrapped = sign(`<all>${tag("a")}${signature(reference({ transforms: notInSignature }))}</all>`);
    t.equal(await verify(wrapped), "verified");
    t.match(
      await verify(wrapped.replace("</all>", `${other(`<Object>${tag("b")}</Object>`)}$&`)),
      /^signature-/,
    );

    space.write("a.swidtag", tag("a"));
    const beside = Buffer.from(sign(signature(reference({ uri: "a.swidtag", transforms: notInSignature }))));
    t.equal(await verify(tag("a"), { signature: beside }), "verified");
    t.match(await verify(tag("a", payload), { signature: beside }), /^signature-scope/);
  },
);

t.test(
  "RSA-PSS with a mask from another hash, and CMS of the type id-ct-xml",
  needs("openssl"),
  async (t) => {
    const space = workspace(t, { tag: tag("a") });
    const { openssl, certificate } = opensslIn(space);
    certificate("rsa", { type: "RSA", extensions: signerExtensions });
    certificate("bound", { type: "RSA-PSS-SHA384", extensions: signerExtensions });
    const verify = (line, signer = "rsa", xml = tag("a")) =>
      outcome(
        verifySwid(Buffer.from(xml), { key: space.path(`${signer}.crt`), signature: openssl(line).bytes }),
      );
    const cms = (name) => `cms -sign -binary -in tag -outform DER -signer ${name}.crt -inkey ${name}.key`;
    const pss = (flag, mask) => `${flag} rsa_padding_mode:pss ${flag} rsa_mgf1_md:${mask}`;
    const xml = `${cms("rsa")} -econtent_type 1.2.840.113549.1.9.16.1.28`;
    for (const [line, signer] of [
      [`${cms("rsa")} ${pss("-keyopt", "sha512")}`],
      [`${cms("rsa")} -noattr -md sha384 ${pss("-keyopt", "sha1")}`],
      [`dgst -sha256 -sign rsa.key ${pss("-sigopt", "sha384")} tag`],
      [`${cms("bound")} -md sha384 -keyopt rsa_padding_mode:pss`, "bound"],
      ["dgst -sha384 -sign bound.key tag", "bound"],
      [xml],
    ]) {
      t.equal(await verify(line, signer), "verified", line);
      t.equal(await verify(line, signer, tag("b")), "signature-invalid");
    }
    t.equal(await verify(`${cms("rsa")} -econtent_type 1.2.3`), "signature-scope");

    const altered = (line, from, to) => {
      const der = openssl(line).bytes;
      der[der.lastIndexOf(Buffer.from(from, "hex")) + from.length / 2 - 1] = to;
      return outcome(node.verifySwid(space.path("tag"), { key: space.path("rsa.crt"), signature: der }));
    };
    t.equal(
      await altered(xml, "2a864886f70d010910011c", 0x1b),
      "signature-scope",
      "the two content types differ",
    );
    t.equal(await altered(`${cms("rsa")} ${pss("-keyopt", "sha512")}`, "608648016503040201", 2), "algorithm");
  },
);
