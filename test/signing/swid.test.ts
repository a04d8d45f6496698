import { sign, X509Certificate } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import t from "tap";
import { signSwid } from "../../dist/index.js";
import { openSwidFile } from "../../src/formats/swid-xml/file.js";
import { joinBases } from "../../src/formats/xml/base-uri.js";
import { canonicalXml } from "../../src/formats/xml/canonical.js";
import { describeSignatures } from "../../src/signing/xmldsig/describe.js";
import { verifySwid } from "../support/both-hosts.js";
import { workspace } from "../support/command.js";
import { newKeyPair } from "../support/key-pair.js";
import { needs, vectors } from "../support/needs.js";
import { cbor, hex } from "../support/samples.js";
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

const [ours, theirs] = [0, 1].map(() => newKeyPair("ec", { namedCurve: "P-256" }));
const pem = (key) =>
  Buffer.from(key.export({ type: key.type === "public" ? "spki" : "pkcs8", format: "pem" }));
const key = ours.privateKey;
const trusted = { key: pem(ours.publicKey) };
const verify = (xml, options) => outcome(verifySwid(Buffer.from(xml), { ...trusted, ...options }));
const signed = (id, more) => tag(id, signature(reference({ over: tag(id) }), { key, more }));
const byId = (id, over, more) =>
  signature(reference({ uri: `#${id}`, transforms: transform(C14N.exclusive), over }), { key, more });
const signWith = (xml, options) => signSwid(Buffer.from(xml), { key: pem(key), ...options });
const withoutSignatures = (text) => text.replace(/<ds:Signature .*?<\/ds:Signature>/g, "");

t.test("a signature counts only if it covers the very tag that is reported", async (t) => {
  const good = signed("a");
  const entity = `<Entity xmlns="${SWID}" Id="e" name="E"></Entity>`;
  const object = `<Object xmlns="${DSIG}" Id="o">${tag("a")}</Object>`;
  const own = /<Signature.*<\/Signature>/.exec(good)[0];
  const through = (algorithm) =>
    tag("a", signature(reference({ transforms: enveloped + transform(algorithm), over: tag("a") }), { key }));
  const cases = [
    ["enveloped", good, "verified"],
    ["under a wrapper", `<w xmlns:x="urn:x" xml:lang="de">${good}${signed("b")}</w>`, "verified"],
    ["one after another", `${good}\n${signed("b")}`, "verified"],
    ["beside its tag", `<w>${tag("a")}${byId("a", tag("a"))}</w>`, "verified"],
    ["enveloping", byId("o", object, object), "verified"],
    ["unsigned", tag("a"), "signature-missing"],
    ["changed", good.replace('version="1"', 'version="2"'), "signature-invalid"],
    ["in an unsigned tag", tag("evil", good), "signature-scope"],
    [
      "in a tag of no namespace",
      `<SoftwareIdentity name="evil">${good}</SoftwareIdentity>`,
      "signature-missing",
    ],
    ["its signature moved", tag("evil", own), "signature-invalid"],
    [
      "the signed tag in an Object",
      tag("evil", byId("a", tag("a"), `<Object>${tag("a")}</Object>`)),
      "signature-scope",
    ],
    ["the signed tag as a child", tag("evil", tag("a") + byId("a", tag("a"))), "signature-scope"],
    ["its signature moved into a child", tag("a").replace("</Entity>", `${own}$&`), "signature-scope"],
    [
      "17 signatures",
      tag("a", `<Signature xmlns="${DSIG}"/>`.repeat(16) + own),
      "signature-invalid limit-chain",
    ],
    ["an id twice", `<w>${tag("a")}<x Id="a"/>${byId("a", tag("a"))}</w>`, "signature-scope"],
    ["a part only", tag("a", entity + byId("e", entity)), "signature-scope"],
    ["an unsigned sibling", `<w>${good}${tag("evil")}</w>`, "signature-missing"],
    ["an unsigned second document", good + tag("evil"), "signature-missing"],
    [
      "a second Object with a tag",
      byId("o", object, `${object}<Object>${tag("evil")}</Object>`),
      "signature-scope",
    ],
    ["a Payload in an Object", signed("a", `<Object><Payload xmlns="${SWID}"/></Object>`), "signature-scope"],
    ["a File in KeyInfo", signed("a", '<KeyInfo><File name="evil"/></KeyInfo>'), "signature-scope"],
    ["a Link in the Signature", signed("a", `<Link xmlns="${SWID}"/>`), "signature-invalid"],
    ["another unsigned Object", signed("a", "<Object>note</Object>"), "verified signature-scope"],
    ["two SignedInfo", good.replace(/<SignedInfo.*<\/SignedInfo>/, "$&$&"), "signature-invalid"],
    ["a comment in DigestValue", good.replace("<DigestValue>", "$&<!--AAAA-->"), "signature-invalid"],
    ["XPath", through("http://www.w3.org/TR/1999/REC-xpath-19991116"), "unsupported"],
    ["XSLT", through("http://www.w3.org/TR/1999/REC-xslt-19991116"), "unsupported"],
    ["base64", through(`${DSIG}base64`), "unsupported"],
    [
      "HMAC",
      tag("a", signature(reference({ over: tag("a") }), { key, method: `${DSIG}hmac-sha1` })),
      "algorithm",
    ],
    ["SHA-1", tag("a", signature(reference({ over: tag("a"), bits: 1 }), { key })), "algorithm"],
    [
      "another file",
      tag("a", signature(reference({ uri: "a.xml", over: tag("a") }), { key })),
      "signature-scope",
    ],
    ["17 references", tag("a", signature(reference({ over: tag("a") }).repeat(17), { key })), "limit-chain"],
    ["a DTD", `<!DOCTYPE a>${good}`, "xml-dtd"],
    ["a line before the Signature", good.replace("<Signature", "\n$&"), "whitespace-changed"],
    ["a line in SignedInfo", good.replace("<Reference", "\n$&"), "whitespace-changed"],
    [
      "another key's",
      tag("a", signature(reference({ over: tag("a") }), { key: theirs.privateKey })),
      "signature-invalid",
    ],
  ];
  for (const [name, xml, expected] of cases) t.equal(await verify(xml), expected, name);
});

t.test("what is read with a tag, and is not signed, is named", async (t) => {
  const xsi = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';
  const typed = (declaration) => tag("a", `<Meta ${declaration}${xsi} xsi:type="p:T"></Meta>`);
  const transforms = enveloped + transform(C14N.exclusive);
  const exclusive = signature(reference({ transforms, over: typed("") }), { key });
  const rebound = typed('xmlns:p="urn:evil" ').replace("</Meta>", `$&${exclusive}`);
  t.equal(await verify(rebound), "verified signature-scope");
  t.equal(await verify(rebound, { strict: true }), "signature-scope");

  const good = typed('xmlns:p="urn:good" ');
  const inside = String((await signWith(good, { c14n: "exclusive" })).bytes);
  t.equal(await verify(inside), "verified");
  t.equal(await verify(inside.replace("urn:good", "urn:evil")), "signature-invalid");
  const { bytes } = await signWith(good, { c14n: "exclusive", format: "detached" });
  t.equal(await verify(good, { signature: bytes }), "verified");
  t.equal(await verify(good.replace("urn:good", "urn:evil"), { signature: bytes }), "signature-invalid");

  const notChecked = async (xml, c14n, more = "") => {
    const text = String((await signWith(xml, { c14n })).bytes) + more;
    return (await verifySwid(Buffer.from(text), trusted)).notChecked.slice(1);
  };
  t.strictSame(await notChecked(tag("a", "<!--c-->"), "exclusive"), []);
  t.match(await notChecked(tag("a", '<x xmlns="urn:x"><!--c--></x>'), "1.0"), [/^the comments/]);
  t.match(await notChecked(tag("a", '<x xmlns="urn:x"/>'), "exclusive"), [/^the namespaces/]);
  t.strictSame(await notChecked(tag("a"), "1.0", "<more/>"), ["the XML around the tags"]);
});

t.test("whitespace that was added to an indented tag is named", async (t) => {
  const lines = `<SoftwareIdentity xmlns="${SWID}">\n  <Payload>\n    <File name="a"/>\n  </Payload>\n</SoftwareIdentity>\n`;
  const inside = String((await signWith(lines)).bytes);
  const detached = (await signWith(lines, { format: "detached" })).bytes;
  for (const edit of [(text) => text.replace("<File", "\n $&"), (text) => text.replace(/^ +/gm, "$&$&")]) {
    t.equal(await verify(edit(inside)), "whitespace-changed");
    t.equal(await verify(edit(inside).replace(/<ds:Signature .*Signature>/, "  $&\n")), "whitespace-changed");
    t.equal(await verify(edit(lines), { signature: detached }), "whitespace-changed");
    t.equal(await verify(edit(inside).replace('"a"', '"b"')), "signature-invalid");
  }
  const raw = (await signWith(lines, { format: "raw" })).bytes;
  t.equal(await verify(`${lines}\n`, { signature: raw }), "whitespace-changed");
});

t.test("each of several signatures is reported", async (t) => {
  const first = signature(reference({ over: tag("a") }), { key: theirs.privateKey });
  const canonical = first.replace(`<SignedInfo xmlns="${DSIG}">`, "<SignedInfo>");
  const twice = tag("a", first + signature(reference({ over: tag("a", canonical) }), { key }));
  const { signatures, findings } = await verifySwid(Buffer.from(twice), trusted);
  t.match(signatures, [
    { verified: false, reason: /adding another signature/ },
    { verified: true, tags: [0] },
  ]);
  t.match(findings, [{ severity: "warning", message: /^signature 1 of 2/ }]);
  t.equal(await verify(twice, { strict: true }), "signature-invalid");

  const space = workspace(t, { "w.xml": `<w>${signed("a")}\n${tag("b", first)}</w>`, "k.pem": trusted.key });
  const run = space.corimkit("swid verify -f w.xml -k k.pem");
  t.match(run, {
    status: 1,
    stdout: /^Signature: +1, at line 1, holds for tag 1.*\nSignature: +2, at line 2, fails/,
  });
  t.match(JSON.parse(space.corimkit("swid verify -f w.xml -k k.pem --json").stdout), {
    ok: false,
    signatures: [{ verified: true }, { verified: false }],
  });
});

t.test("signing inserts the Signature, and changes no other byte", async (t) => {
  const text = (encoding, name) =>
    `<?xml version="1.0" encoding="${encoding}"?>\r\n<!-- <${name}> -->\r\n${tag(name, "\r\n")}\r\n`;
  const utf32 = (string) =>
    Buffer.from(Uint32Array.from(string, (character) => character.codePointAt(0)).buffer);
  const ways = [
    [`\ufeff${text("UTF-8", "é😀")}`, (string) => Buffer.from(string)],
    [`\ufeff${text("UTF-16", "㰼😀")}`, (string) => Buffer.from(string, "utf16le")],
    [text("UTF-16", "㰼😀"), (string) => Buffer.from(string, "utf16le").swap16()],
    [`\ufeff${text("UTF-32", "😀")}`, utf32],
    [text("ISO-8859-1", "é"), (string) => Buffer.from(string, "latin1")],
    [text("Shift_JIS", "\x93\xfa"), (string) => Buffer.from(string, "latin1")],
  ];
  for (const [string, encode] of ways) {
    const { bytes } = await signWith(encode(string), { kid: "clé <1>" });
    const [inserted] = /<ds:Signature .*<\/ds:Signature>/.exec(
      Buffer.from(bytes).toString("latin1").replaceAll("\0", ""),
    );
    t.strictSame(Buffer.from(bytes), encode(string.replace("</SoftwareIdentity>", `${inserted}$&`)));
    t.equal(await verify(bytes), "verified");
    t.equal(describeSignatures(openSwidFile({ file: "", bytes }))[0].keyName, "clé <1>");
  }
  const { bytes } = await signWith(`<s:SoftwareIdentity xmlns:s="${SWID}" name="a" />`);
  t.equal(
    withoutSignatures(String(bytes)),
    `<s:SoftwareIdentity xmlns:s="${SWID}" name="a" ></s:SoftwareIdentity>`,
  );
  t.equal(await verify(bytes), "verified");
});

t.test("every tag of a file is signed, and no signature is broken silently", async (t) => {
  const wrapped = `<w xmlns="${SWID}" xmlns:x="urn:x">\n<SoftwareIdentity x:y="1"></SoftwareIdentity>\n${tag("b")}</w>`;
  for (const xml of [wrapped, `${tag("a")}\n<?xml version="1.0"?><?pi?>${tag("b")}`]) {
    const text = String((await signWith(xml)).bytes);
    t.equal(withoutSignatures(text), xml);
    t.match(await verifySwid(Buffer.from(text), trusted), { signatures: [{ tags: [0] }, { tags: [1] }] });
    t.equal(
      await verify(xml, { signature: (await signWith(xml, { format: "detached" })).bytes }),
      "verified",
    );
  }
  t.equal(
    await verify(String((await signWith(wrapped)).bytes).replace("urn:x", "urn:y")),
    "signature-invalid",
  );

  await t.rejects(signWith(signed("a")), { code: "target-loss" });
  await t.rejects(signWith(`<w>${tag("a")}${byId("a", tag("a"))}</w>`), { code: "target-loss" });
  const replaced = await signWith(signed("a"), { key: pem(theirs.privateKey), allowLoss: true });
  t.match(replaced.findings, [{ code: "target-loss" }]);
  t.equal(await verify(replaced.bytes, { key: pem(theirs.publicKey) }), "verified");
  const completed = await signWith(signed("a") + tag("b"));
  t.match(completed.findings, [{ code: "left-out" }]);
  t.equal(await verify(completed.bytes), "verified");
});

t.test("a signature beside the tag is the only one that is judged", async (t) => {
  for (const format of ["detached", "raw"]) {
    const { bytes } = await signWith(`${tag("a")}\n`, { format });
    t.equal(await verify(`${tag("a")}\n`, { signature: bytes }), "verified");
    t.equal(await verify(signed("b"), { signature: bytes }), "signature-invalid");
    t.equal(
      await verify(`${tag("a")}\r\n`, { signature: bytes }),
      format === "raw" ? "whitespace-changed" : "verified",
    );
  }
  const object = `<Object xmlns="${DSIG}" Id="o">${tag("a")}</Object>`;
  const others = [
    [byId("o", object, object), "signature-scope"],
    [tag("a"), "signature-missing"],
    [trusted.key, "wrong-kind"],
    [`${trusted.key}AA`, "wrong-kind"],
    ["", "wrong-kind"],
  ];
  for (const [file, code] of others)
    t.equal(await verify(tag("evil"), { signature: Buffer.from(file) }), code);

  const raw = () => sign("sha256", Buffer.from(tag("a")), { key, dsaEncoding: "ieee-p1363" });
  let likeXml = raw();
  while (likeXml[0] !== 0x3c) likeXml = raw();
  t.equal(await verify(tag("a"), { signature: likeXml }), "verified");
});

t.test("keys come in the ways of corim sign", async (t) => {
  const signer = (data, algorithm) => sign(`sha${algorithm.slice(2)}`, data, key);
  t.equal(await verify((await signWith(tag("a"), { ...trusted, signer, alg: "ES512" })).bytes), "verified");
  await t.rejects(signWith(tag("a"), { key: pem(theirs.publicKey), signer }), { code: "key-invalid" });
  const prepared = await signWith(tag("a"), { ...trusted, prepare: true });
  const attached = await signWith(tag("a"), { ...trusted, signature: signer(prepared.bytes, "ES256") });
  t.equal(await verify(attached.bytes), "verified");
  const locked = Buffer.from(
    key.export({ type: "pkcs8", format: "pem", cipher: "aes-256-cbc", passphrase: "p" }),
  );
  t.equal(await verify((await signWith(tag("a"), { key: locked, passphrase: "p" })).bytes), "verified");
  await t.rejects(signWith(tag("a"), { key: pem(newKeyPair("ed25519").privateKey) }), {
    code: "algorithm",
  });
  await t.rejects(signWith(tag("a"), { alg: "RS256" }), { code: "algorithm" });
  await t.rejects(signWith(tag("a"), { format: "cms" }), { code: "usage" });

  const weak = newKeyPair("rsa", { modulusLength: 1024 });
  const byWeak = sign("sha256", Buffer.from(tag("a")), weak.privateKey);
  t.equal(await verify(tag("a"), { key: pem(weak.publicKey), signature: byWeak }), "key-mismatch");
});

t.test("a CoTS store limits which tags its key may sign", async (t) => {
  const spki = hex(ours.publicKey.export({ type: "spki", format: "der" }));
  const under = (fields, xml) =>
    verify(xml, { key: undefined, trustAnchors: [cbor(`{${fields}, 6: {0: [[2, h'${spki}']]}}`)] });
  t.equal(await under('2: [], 3: ["coswid"]', signed("a")), "verified");
  t.equal(await under('2: [], 3: ["corim"]', signed("a")), "store-scope");
  const onlyA = '2: [{2: {1: "a", 2: {31: "ACME", 33: 1}}}]';
  t.equal(await under(onlyA, signed("a")), "verified");
  t.equal(await under(onlyA, signed("a") + signed("b")), "store-scope");
});

t.test("xml:base is joined as RFC 3986 resolves references", async (t) => {
  const examples = {
    g: "/b/c/g",
    "./g/": "/b/c/g/",
    "/g": "/g",
    "?y": "/b/c/d;p?y",
    "": "/b/c/d;p?q",
    "..": "/b/",
    "../../../g": "/g",
  };
  for (const [relative, path] of Object.entries(examples))
    t.equal(joinBases("http://a/b/c/d;p?q", relative), `http://a${path}`);
});

t.test("C14N 1.1 renders no xml:base that is empty once it is joined", async (t) => {
  const { tags } = openSwidFile({ file: "", bytes: Buffer.from(`<w xml:base="">${tag("a")}</w>`) });
  t.equal(canonicalXml(tags[0].element, { version: "1.1" }), tag("a"));
});

t.test("every signed XML file in the wild gets its verdict", needs(vectors), async (t) => {
  const wild = (...names) => join(vectors, "wild", ...names);
  const seen = new Set();
  const judge = (folder, name, options, edit = (text) => text) => {
    seen.add(join(folder, name));
    const bytes = Buffer.from(edit(readFileSync(wild(folder, name), "utf8")));
    return outcome(verifySwid(bytes, { at: new Date("2025-06-01"), ...options }));
  };
  const leafOf = (...names) =>
    describeSignatures(openSwidFile({ file: "", bytes: readFileSync(wild(...names)) }))[0].certificates[0];

  const nvidia = "NVIDIA__attestation-sdk";
  for (const [name, day, expected] of [
    ["NV_GPU_DRIVER_GH100_550.144.03.xml", "2025-01-01", "verified"],
    ["NV_GPU_DRIVER_GH100_550.144.03.xml", "2027-01-01", "certificate-dates"],
    ["switchVBIOSRim_NV_SWITCH_BIOS_5612_0002_890_9610550001.xml", "2026-06-01", "verified"],
    ["incorrect_signature_driver_rim.xml", "2025-01-01", "signature-invalid"],
    ["incorrect_cert_chain_driver_rim.xml", "2025-06-01", "chain-untrusted"],
    ["NV_GPU_DRIVER_GH100_570.124.03_expired.xml", "2025-01-01", "signature-invalid"],
  ])
    t.equal(
      await judge(nvidia, name, { trustAnchors: [wild(nvidia, "rim_root.crt")], at: new Date(day) }),
      expected,
      name,
    );
  const debug = [nvidia, "incorrect_cert_chain_driver_rim.xml"];
  t.equal(await judge(...debug, { key: leafOf(...debug) }), "verified");

  for (const folder of ["nsacyber__HIRS", "nsacyber__RIM-Tool"]) {
    const [signer, ca] = ["RimSignCert.pem", "RIMCaCert.pem"].map((name) => wild(folder, name));
    for (const name of readdirSync(wild(folder)).filter((file) => file.endsWith(".swidtag"))) {
      const intact = /^laptop(?:\.default|_varOsInstall_var)\.1/.test(name);
      t.equal(await judge(folder, name, { key: signer }), intact ? "verified" : "whitespace-changed", name);
      const compact = (text) => text.replace(/>\s+</g, "><");
      for (const trustAnchors of [[signer], [signer, ca]])
        t.equal(await judge(folder, name, { trustAnchors }, compact), "verified", name);
      t.equal(
        await judge(folder, name, { trustAnchors: [ca] }, compact),
        name.includes("embed") ? "verified" : "chain-missing",
        name,
      );
    }
  }

  const rpm = "swidtags__rpm2swidtag";
  const underCa = { trustAnchors: [wild(rpm, "test-ca.crt")] };
  for (const version of ["1.2", "1.3"])
    t.equal(await judge(rpm, `pkg1-signed-xmlsec-${version}.swidtag`, underCa), "verified");
  const repodata = [rpm, "repodata-swidtags-xmlsec-1.3.xml"];
  t.equal(await judge(...repodata, underCa), "whitespace-changed");
  t.equal(await judge(...repodata, underCa, (text) => text.replace(/^ {4}(?= *<)/gm, "")), "verified");

  const [deb, changed] = ["deb", "rpm"].map((kind) => [
    "strongswan__swidGenerator",
    `docker_${kind}_signed_SWID-Template.xml`,
  ]);
  t.equal(new X509Certificate(leafOf(...deb)).ca, false, "the leaf is told from its issuers");
  t.equal(await judge(...deb, { key: leafOf(...deb) }), "verified certificate-dates");
  const anchor = { trustAnchors: [wild(deb[0], "swidgen-ca.pem")] };
  t.match(await judge(...deb, anchor), /^certificate-dates/);
  t.equal(await judge(...changed, anchor), "signature-invalid");

  const all = readdirSync(wild(), { recursive: true }).filter(
    (name) =>
      /\.(?:xml|swidtag)$/.test(name) && readFileSync(wild(name), "latin1").includes("SignatureValue"),
  );
  t.strictSame([...seen].sort(), all.sort());
});
