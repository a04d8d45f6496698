import { createHash } from "node:crypto";
import { decode, encode } from "cbor2";
import t from "tap";
import * as kit from "../../dist/index.js";
import { verifyCorim, verifyCoswid, verifySwid } from "../support/both-hosts.js";
import { keyPair } from "../support/cose.js";
import { itemsIn, tlv } from "../support/der.js";
import { needs } from "../support/needs.js";
import { daysFromNow, pkiIn } from "../support/pki.js";
import {
  cbor,
  codesOf,
  corimNotation,
  coswidTemplate,
  errorsOf,
  hex,
  meta,
  text,
} from "../support/samples.js";
import { serve } from "../support/server.js";
import { swidText } from "../support/swid.js";
import {
  infoFields,
  oid,
  opensslAuthority,
  SHA256,
  serveAuthority,
  signingCertificate,
  tokenOf,
  tsaExtensions,
} from "../support/tsa.js";

const digest = (data, hash = "sha256") => createHash(hash).update(data).digest();
const messageOf = (bytes) => decode(Uint8Array.from(bytes));
const brief = (findings) => findings.map(({ code, message }) => `${code}: ${message}`).join("\n");

t.test("time stamps", needs("openssl"), async (t) => {
  const pki = pkiIn(t);
  const { ca, leaf, crl, crt, der, space, openssl } = pki;
  ca("root", undefined, { days: 900 });
  leaf("signer", "root");
  ca("tsa-root", undefined, { days: 900 });
  leaf("tsa", "tsa-root", { keyOf: "tsa", extensions: tsaExtensions, days: 100 });
  const answer = opensslAuthority(pki, "tsa");
  const signing = { key: space.path("signer.key"), cert: crt("signer") };
  const trust = { trustAnchors: [crt("root")], timestampAnchors: [crt("tsa-root")] };
  const later = { ...trust, at: daysFromNow(400) };
  const corim = cbor(corimNotation());
  const { bytes: signed } = await kit.signCorim(corim, { ...signing, meta });
  const { bytes: request } = await kit.timestampCorim(signed, { request: true });
  const { bytes: stamped } = await kit.timestampCorim(signed, { reply: answer(request) });

  const authority = (name = "tsa") => ({ key: space.read("tsa.key"), certificate: der(name) });
  const info = (days = 0) => tlv(0x30, ...infoFields(request, daysFromNow(days)));
  const carrying = (token) => {
    const message = messageOf(signed);
    message.contents[1] = new Map([[270, Buffer.isBuffer(token) ? Uint8Array.from(token) : token]]);
    return encode(message);
  };
  const opensslVerifies = (token, data) => {
    space.write("token.der", token);
    space.write("data", data);
    return openssl("ts -verify -token_in -in token.der -data data -CAfile tsa-root.crt").stdout;
  };

  t.test("OpenSSL finds the token to be over the CBOR-encoded signature field", async (t) => {
    const several = (await kit.signCorim(corim, { ...signing, meta, addSigner: true })).bytes;
    const reply = answer((await kit.timestampCorim(several, { request: true })).bytes, "-token_out");
    for (const file of [stamped, (await kit.timestampCorim(several, { reply })).bytes]) {
      const [, unprotected, , field] = messageOf(file).contents;
      t.strictSame(opensslVerifies(unprotected.get(270), encode(field)), "Verification: OK\n");
    }
    const field = encode(messageOf(signed).contents[3]);
    t.strictSame(
      opensslVerifies(tokenOf(info(), authority()), field),
      "Verification: OK\n",
      "and these tests' own",
    );
    t.strictSame(
      hex(openssl("ts -query -data data -sha256 -cert -no_nonce").bytes),
      hex(request),
      "the request",
    );
  });

  t.test("OpenSSL's own request, and its other forms of token, verify", async (t) => {
    leaf("rsa", "tsa-root", { keyOf: "rsa", type: "RSA", extensions: tsaExtensions });
    space.write("data", encode(messageOf(signed).contents[3]));
    const query = openssl("ts -query -data data -sha384 -cert").bytes;
    const settings =
      "ess_cert_id_alg=sha512\naccuracy=secs:1\nclock_precision_digits=3\nordering=yes\ntsa_name=yes";
    const reply = Buffer.from(opensslAuthority(pki, "rsa", settings)(query).toString("base64"));
    const { bytes, time } = await kit.timestampCorim(signed, { reply });
    t.strictSame((await verifyCorim(bytes, later)).timestamp, { time, authority: "CN=rsa" });
  });

  t.test("a token that is damaged or is for something else is an error", async (t) => {
    const fields = infoFields(request);
    const withFields = (...changed) => tokenOf(tlv(0x30, ...changed), authority());
    const changed = (change) => tokenOf(info(), authority(), change);
    const critical = tlv(0xa1, tlv(0x30, oid("1.2.3"), tlv(1, "ff"), tlv(4, "00")));
    const cases = [
      [/another signature/, withFields(...fields.with(2, tlv(0x30, SHA256, tlv(4, digest("x")))))],
      [
        /imprint by 1.3.14.3.2.26/,
        withFields(...fields.with(2, tlv(0x30, tlv(0x30, oid("1.3.14.3.2.26")), tlv(4)))),
      ],
      [/cannot be read/, withFields(...fields.with(0, tlv(2, "02")))],
      [/cannot be read/, withFields(...fields.with(4, tlv(0x18, Buffer.from("20300101"))))],
      [/critical extension/, withFields(...fields, critical)],
      [/cut short/, changed().subarray(0, 200)],
      [/no time-stamp token/, changed({ contentType: "1.2.840.113549.1.7.1" })],
      [/no time-stamp token/, changed({ signers: 2 })],
      [/limit of 16/, changed({ certificates: Array(17).fill(der("tsa")) })],
      [/not signed as a time stamp/, changed({ signedType: "1.2.840.113549.1.7.1" })],
      [/changed after/, changed({ signedInfo: info(1) })],
      [/does not name/, changed({ ess: [] })],
      [/does not name/, changed({ ess: [signingCertificate(tlv(4, digest(der("root"))))] })],
      [/does not name/, changed({ ess: [signingCertificate(tlv(0x30, oid("1.2.3")), tlv(4))] })],
      [/not signed by the key/, tokenOf(info(), { ...authority(), key: space.read("signer.key") })],
    ];
    for (const [message, token] of cases) {
      t.match(brief(await errorsOf(verifyCorim(carrying(token), trust))), message);
      t.match(brief(await errorsOf(kit.timestampCorim(signed, { reply: token }))), message);
    }
    t.strictSame(await codesOf(verifyCorim(carrying(7), trust)), ["timestamp"]);
  });

  t.test("a token counts only from a time-stamping certificate under the anchors", async (t) => {
    const unfit = ["", "extendedKeyUsage=timeStamping", "extendedKeyUsage=critical,timeStamping,codeSigning"];
    const cases = unfit.map((usage, index) => {
      leaf(`unfit${index}`, "tsa-root", { keyOf: "tsa", extensions: `basicConstraints=CA:FALSE\n${usage}` });
      return [/not for time stamps/, tokenOf(info(), authority(`unfit${index}`))];
    });
    t.strictSame(await codesOf(kit.timestampCorim(signed, { reply: cases[0][1] })), ["timestamp"]);
    const [good, bare] = [tokenOf(info(), authority()), tokenOf(info(), authority(), { certificates: [] })];
    crl("tsa-stolen", "tsa-root", { from: 50, revoked: ["tsa,keyCompromise"] });
    crl("tsa-retired", "tsa-root", { from: 50, revoked: ["tsa,cessationOfOperation"] });
    const withCrl = (name) => ({ crls: [space.path(`${name}.crl`)], crlPolicy: "permissive" });
    cases.push(
      [/leads to no trust anchor; check `timestampAnchors`/, good, { timestampAnchors: [crt("root")] }],
      [/does not carry/, bare],
      [/"CN=tsa" is not valid before/, tokenOf(info(-5), authority())],
      [/keyCompromise/, good, withCrl("tsa-stolen")],
    );
    for (const [message, token, more] of cases) {
      const { findings } = await verifyCorim(carrying(token), { ...later, ...more }).catch((error) => error);
      t.match(brief(findings), new RegExp(`does not count.*${message.source}.*\ncertificate-dates`));
    }
    t.strictSame(await codesOf(verifyCorim(carrying(good), { ...later, ...withCrl("tsa-retired") })), []);
    t.strictSame(await codesOf(verifyCorim(carrying(bare), { ...later, intermediates: [crt("tsa")] })), []);
    t.match((await kit.timestampCorim(signed, { reply: bare })).findings, [
      { message: /lacks its authority/ },
    ]);
    const store = await kit.createCots(text([{ namedtastore: "n" }]), { anchors: [crt("tsa-root")] });
    t.strictSame(await codesOf(verifyCorim(stamped, { ...trust, timestampAnchors: [store.bytes] })), [
      "wrong-kind",
    ]);
  });

  t.test("the signer is judged at the stamped time, and the manifest at the given one", async (t) => {
    const late = tokenOf(info(50), authority());
    t.match(
      brief(await errorsOf(kit.timestampCorim(signed, { reply: late }))),
      /^certificate-dates: the stamp is of/,
    );
    for (const options of [trust, later])
      t.match(brief(await errorsOf(verifyCorim(carrying(late), options))), /expired on .* was stamped on/);
    t.strictSame(
      await codesOf(verifyCorim(stamped, { ...trust, at: daysFromNow(-5) })).then((all) => all[0]),
      "certificate-dates",
    );

    const validity = { "not-after": daysFromNow(10).toISOString().slice(0, 10) };
    const brieflyValid = (
      await kit.signCorim(corim, { ...signing, meta: { signer: { name: "A" }, validity } })
    ).bytes;
    const reply = answer((await kit.timestampCorim(brieflyValid, { request: true })).bytes);
    t.strictSame(
      await codesOf(verifyCorim((await kit.timestampCorim(brieflyValid, { reply })).bytes, later)),
      ["expired"],
    );

    const unasked = await verifyCorim(stamped, { trustAnchors: trust.trustAnchors, strict: true });
    t.strictSame(
      [unasked.timestamp, unasked.findings.map(({ severity }) => severity)],
      [undefined, ["notice"]],
    );
    t.match((await verifyCorim(signed, trust)).notChecked.join(), /no time stamp that counts/);
    const byKey = await verifyCorim(stamped, {
      key: crt("signer"),
      timestampAnchors: trust.timestampAnchors,
    });
    t.strictSame(byKey.timestamp.authority, "CN=tsa");
  });

  t.test("only an orderly revocation after the stamp is passed over", async (t) => {
    const under = (settings) => {
      crl("root", "root", settings);
      return verifyCorim(stamped, { ...later, crls: [space.path("root.crl")] });
    };
    const fresh = { from: 5, until: 500 };
    for (const settings of [
      { from: -1, until: 500, revoked: ["signer,superseded"] },
      { ...fresh, revoked: ["signer"] },
      { ...fresh, revoked: ["signer,CACompromise"] },
    ])
      t.strictSame(await codesOf(under(settings)), ["certificate-revoked"]);
    t.match(
      (await under({ ...fresh, revoked: ["signer,superseded"] })).notChecked.join(),
      /may drop a certificate/,
    );
    t.match((await under({ until: 7 })).notChecked.join(), /since its CRL has expired/);
    t.strictSame(
      await codesOf(under({ from: -9, until: -2 })),
      ["crl-invalid"],
      "a CRL that ended before it",
    );
  });

  t.test("a CRL without a next update clears no stamped signer", async (t) => {
    crl("open", "root");
    pki.alter("open.crl", "root", (fields) => fields.toSpliced(4, 1));
    const options = { ...later, crls: [space.path("open.crl")] };
    t.match(brief(await errorsOf(verifyCorim(stamped, options))), /^crl-invalid.*no next update/);
  });

  t.test("the other unprotected entries and the old wrappers stay", async (t) => {
    const message = messageOf(signed);
    message.contents[1] = new Map([["note", 1]]);
    const wrapped = Buffer.concat([Buffer.from("d901f4d901f6", "hex"), encode(message)]);
    const { bytes } = await kit.timestampCorim(wrapped, { reply: answer(request) });
    t.strictSame(hex(bytes.subarray(0, 7)), "d901f4d901f6d2");
    t.strictSame([...messageOf(bytes.subarray(6)).contents[1].keys()], [270, "note"]);
  });

  t.test("a report names the stamp that its verdict rests on", async (t) => {
    const { html } = await kit.reportManifest(stamped, later);
    t.match(html, /Stamped<\/dt><dd>[^<]+by <bdi>CN=tsa/);
  });

  t.test("a stamp is not lost silently", async (t) => {
    const reply = answer(request);
    t.strictSame(await codesOf(kit.timestampCorim(stamped, { reply })), ["target-loss"]);
    t.strictSame(await codesOf(kit.timestampCorim(stamped, { reply, allowLoss: true })), []);
    const first = (await kit.signCorim(corim, { ...signing, meta, addSigner: true })).bytes;
    const own = answer((await kit.timestampCorim(first, { request: true })).bytes);
    const { bytes } = await kit.timestampCorim(first, { reply: own });
    const second = { key: keyPair().secret, meta, addSigner: true };
    t.strictSame(await codesOf(kit.signCorim(bytes, second)), ["target-loss"]);
    const [, unprotected, , signers] = messageOf(
      (await kit.signCorim(bytes, { ...second, allowLoss: true })).bytes,
    ).contents;
    t.strictSame([Object.keys(unprotected), unprotected.size, signers.length], [[], undefined, 2]);
  });

  t.test("a reply that is none is named", async (t) => {
    const refusal = tlv(0x30, tlv(0x30, tlv(2, "02"), tlv(0x30, tlv(12, Buffer.from("no"))), tlv(3, "0780")));
    const cases = [
      [/refused the request: "no", it does not take this hash/, refusal],
      [/it gave no reason/, tlv(0x30, tlv(0x30, tlv(2, "02")))],
      [/a time-stamp request/, request],
      [/cut short/, answer(request).subarray(0, 99)],
      [/^wrong-kind/, Buffer.from("<html></html>")],
    ];
    for (const [message, reply] of cases)
      t.match(brief(await errorsOf(kit.timestampCorim(signed, { reply }))), message);
    t.strictSame(await codesOf(kit.timestampCorim(corim, { request: true })), ["wrong-kind"]);
    for (const options of [{}, { request: true, reply: request }, { url: "http://u:p@127.0.0.1/" }])
      t.strictSame(await codesOf(kit.timestampCorim(signed, options)), ["usage"]);
  });

  t.test("online, the reply must answer this very request", async (t) => {
    const { origin: url, requests } = await serveAuthority(t, answer);
    const coswid = (await kit.signCoswid((await kit.createCoswid(text(coswidTemplate))).bytes, signing))
      .bytes;
    t.strictSame(await codesOf(verifyCoswid((await kit.timestampCoswid(coswid, { url })).bytes, later)), []);
    t.strictSame(
      [
        requests[0].method,
        requests[0].headers["content-type"],
        itemsIn(requests[0].body).map(([tag]) => tag),
      ],
      ["POST", "application/timestamp-query", [2, 0x30, 2, 1]],
    );
    const replay = await serveAuthority(t, () => answer(request));
    t.match(brief(await errorsOf(kit.timestampCorim(signed, { url: replay.origin }))), /nonce/);
    const busy = await serve(t, () => ({ status: 503, body: "busy" }));
    t.match(
      brief(await errorsOf(kit.timestampCorim(signed, { url: busy.origin }))),
      /HTTP 503\); try again later$/,
    );
  });

  t.test("the command stamps in place, and leaves the file whole when it fails", async (t) => {
    space.write("s.cbor", signed);
    space.write("other.tsr", tokenOf(info(50), authority()));
    const refused = space.corimkit("corim timestamp -f s.cbor --reply other.tsr");
    t.strictSame([refused.status, hex(space.read("s.cbor"))], [1, hex(signed)]);
    const { origin } = await serveAuthority(t, answer);
    const { status, stderr } = await space.corimkitAsync(`corim timestamp -f s.cbor --url ${origin}`);
    t.strictSame([status, stderr, await codesOf(verifyCorim(space.path("s.cbor"), later))], [0, "", []]);
  });

  t.test("XAdES", async (t) => {
    const { origin: url } = await serveAuthority(t, answer);
    const tag = Buffer.from(swidText());
    const signedTag = Buffer.from((await kit.signSwid(tag, signing)).bytes).toString();
    const stamp = async (xml, options = { url }) =>
      Buffer.from((await kit.timestampSwid(Buffer.from(xml), options)).bytes).toString();
    const verdict = (xml, options) =>
      codesOf(verifySwid(Buffer.from(xml), { ...later, strict: true, ...options }));
    const query = (await kit.timestampSwid(Buffer.from(signedTag), { request: true })).bytes;
    const stampedTag = await stamp(signedTag, { reply: answer(query) });
    t.strictSame([await verdict(signedTag), await verdict(stampedTag)], [["certificate-dates"], []]);

    const DS = 'xmlns:ds="http://www.w3.org/2000/09/xmldsig#"';
    const [value] = /(?<=<ds:SignatureValue>)[^<]+/.exec(signedTag);
    const [token] = /(?<=EncapsulatedTimeStamp>)[^<]+/.exec(stampedTag);
    const exclusive = `<ds:SignatureValue ${DS}>${value}</ds:SignatureValue>`;
    t.strictSame(opensslVerifies(Buffer.from(token, "base64"), exclusive), "Verification: OK\n");
    t.test("xmlsec1 still verifies the signature", needs("xmlsec1"), async (t) => {
      space.write("stamped.xml", stampedTag);
      t.strictSame(space.run("xmlsec1 --verify --trusted-pem root.crt stamped.xml".split(" ")).status, 0);
    });

    space.write("data", exclusive.replace(DS, `${/xmlns="[^"]+"/.exec(signedTag)} ${DS}`));
    const inclusive = answer(openssl("ts -query -data data -sha256 -cert").bytes, "-token_out").toString(
      "base64",
    );
    const noMethod = stampedTag.replace(/<ds:CanonicalizationMethod xmlns[^>]+>/, "");
    t.strictSame(
      await verdict(noMethod.replace(token, inclusive)),
      [],
      "without a method, it is over C14N 1.0",
    );
    t.strictSame((await verdict(noMethod))[0], "timestamp");
    t.strictSame(
      await verdict(`<all xmlns:x="urn:x">${stampedTag.replace(/<\?xml.*?\?>/, "")}</all>`),
      [],
      "wrapped",
    );
    for (const extra of ["<note/>", "text"])
      t.strictSame(
        await verdict(stampedTag.replace("</ds:Object>", `${extra}$&`)),
        ["signature-scope"],
        extra,
      );
    const [element] = /<xades:SignatureTimeStamp.*<\/xades:SignatureTimeStamp>/.exec(stampedTag);
    t.strictSame(await verdict(stampedTag.replace(element, element.repeat(17))), ["limit-chain"]);

    const twice = await stamp(stampedTag);
    t.strictSame(
      [twice.match(/<xades:Qualifying/g).length, twice.match(/<xades:SignatureTimeStamp/g).length],
      [1, 2],
    );
    t.strictSame(await verdict(twice), [], "a second stamp stands beside the first");
    const empty = stampedTag.replace(/><xades:UnsignedProperties>.*<\/xades:QualifyingProperties>/, "/>");
    t.strictSame(await verdict(await stamp(empty)), [], "empty properties are filled");

    const detached = (await kit.signSwid(tag, { ...signing, format: "detached" })).bytes;
    t.strictSame(await verdict(tag, { signature: Buffer.from(await stamp(detached)) }), [], "detached");
    const wide = Buffer.from(`\ufeff${signedTag.replace(/<\?xml.*?\?>/, "")}`, "utf16le");
    t.strictSame(await verdict((await kit.timestampSwid(wide, { url })).bytes), [], "UTF-16");
    t.strictSame(await verdict(await stamp(`${signedTag}\n${signedTag}`)), [], "two tags");
    const refusals = [
      [`${signedTag}\n${signedTag}`, "usage"],
      [tag, "signature-missing"],
      [signed, "wrong-kind"],
      [signedTag.replace('name="n"', 'name="m"'), "signature-invalid"],
    ];
    for (const [xml, code] of refusals) t.strictSame(await codesOf(stamp(xml, { request: true })), [code]);
  });
});
