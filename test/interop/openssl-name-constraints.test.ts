import t from "tap";
import { itemsIn, tlv } from "../support/der.js";
import { needs } from "../support/needs.js";
import { caExtensions, signerExtensions } from "../support/openssl.js";
import { accepted, pkiIn, refused, stricter } from "../support/pki.js";
import { hex } from "../support/samples.js";

const outside = refused("certificate-constraints");
const outsideHere = stricter("certificate-constraints");

t.test("name constraints", needs("openssl"), async (t) => {
  const { alter, ca, leaf, verdicts } = pkiIn(t);
  const limitedTo = (constraints) => ({
    extensions: `${caExtensions}\nnameConstraints=critical,${constraints}`,
  });
  const named = (names) => ({ extensions: `${signerExtensions}\nsubjectAltName=${names}` });
  /** Each case is a signer's subject, where it starts with a slash, or its alternative names. */
  const check = async (t, constraints, cases) => {
    ca("ca", "root", limitedTo(constraints));
    for (const [name, expected] of Object.entries(cases)) {
      leaf("signer", "ca", name.startsWith("/") ? { subject: name } : named(name));
      t.strictSame(
        await verdicts(["signer", "ca"]),
        expected,
        `${name} under ${constraints.replaceAll("\n", " ")}`,
      );
    }
  };
  ca("root");

  await t.test("distinguished names, whatever their case and spaces", async (t) => {
    await check(t, "permitted;dirName:dn\n[dn]\nC=US\nO=Acme Corp", {
      "/C=US/O=Acme Corp/CN=a": accepted,
      "/C=us/O= ACME   corp /CN=a": accepted,
      "/C=US/O=Acme Corps/CN=a": outside,
      "/O=Acme Corp/C=US/CN=a": outside,
      "/C=US": outside,
      "/C=US/O=Ａcme Corp/CN=a": outside,
    });
    await check(t, "excluded;dirName:dn\n[dn]\nO=Evil Corp", {
      "/O=Good/CN=a": accepted,
      "/O=EVIL  corp/CN=a": outside,
      "dirName:alt\n[alt]\nO=Evil Corp\nCN=a": outside,
    });
  });

  await t.test("DNS names, and a common name that looks like one", async (t) => {
    await check(t, "permitted;DNS:example.com,excluded;DNS:bad.example.com", {
      "DNS:example.com,DNS:A.Example.COM,DNS:*.a.example.com": accepted,
      "DNS:notexample.com": outside,
      "DNS:example.com,DNS:example.org": outside,
      "DNS:x.BAD.example.com": outside,
      "DNS:example.com.": outside,
      "email:a@example.org": accepted,
      "/CN=a.example.com": accepted,
      "/CN=a.example.org": outside,
      "/CN=Release Signer": accepted,
    });
    leaf("signer", "ca", { subject: "a.example.org", ...named("DNS:example.com") });
    t.strictSame(await verdicts(["signer", "ca"]), accepted, "beside a DNS name, the common name is free");
    await check(t, "permitted;DNS:.example.com", {
      "DNS:a.example.com": accepted,
      "DNS:example.com": outside,
    });
  });

  await t.test("email addresses, also in the subject", async (t) => {
    await check(
      t,
      "permitted;email:example.com,permitted;email:.example.net,permitted;email:me@example.org",
      {
        "email:a@EXAMPLE.com,email:a@b.example.net,email:me@example.org": accepted,
        "email:a@b.example.com": outside,
        "email:a@example.net": outside,
        "email:ME@example.org": outside,
        "email:example.com": outside,
        "/CN=a/emailAddress=a@example.com": accepted,
        "/CN=a/emailAddress=a@example.edu": outside,
        "otherName:1.3.6.1.5.5.7.8.9;UTF8:a@example.edu": outside,
      },
    );
  });

  await t.test("URIs and IP addresses", async (t) => {
    await check(t, "permitted;URI:example.com,permitted;URI:.example.net", {
      "URI:https://example.com:8443/a,URI:spiffe://a.example.net/b": accepted,
      "URI:https://a.example.com/": outside,
      "URI:https://example.com@example.org/": outside,
      "URI:urn:example.com": outside,
    });
    await check(t, "permitted;IP:192.0.2.0/255.255.255.0,excluded;IP:192.0.2.128/255.255.255.128", {
      "IP:192.0.2.127": accepted,
      "IP:192.0.2.128": outside,
      "IP:198.51.100.1": outside,
      "IP:2001:db8::1": outside,
    });
    await check(t, "permitted;IP:2001:db8::/ffff:ffff::", {
      "IP:2001:db8::1": accepted,
      "IP:2001:db9::1": outside,
    });
  });

  await t.test("a form that cannot be judged fails only where it is constrained", async (t) => {
    await check(t, "permitted;RID:1.2.3", { "RID:1.2.3": outside, "DNS:example.com": accepted });
    await check(t, "permitted;DNS:example.com", { "RID:1.2.3,otherName:1.2.3;UTF8:a": accepted });
  });

  await t.test("stricter than OpenSSL: an exclusion is not escaped by spelling", async (t) => {
    await check(t, "excluded;dirName:dn\n[dn]\nO=Evil", {
      "/O=Ｅvil": outsideHere,
      "/O=Ev\u200bil": outsideHere,
    });
    await check(t, "excluded;DNS:example.com", { "DNS:example.com.": outsideHere });
    await check(t, "excluded;DNS:*.example.com", { "DNS:a.example.com": outsideHere });
    await check(t, "excluded;URI:example.com", { "URI:https://192.0.2.1/": outsideHere });
  });

  await t.test("an exclusion is not escaped by an encoding that DER forbids", async (t) => {
    const inPieces = tlv(0x30, tlv(0xa2, tlv(0x04, Buffer.from("example.com"))));
    await check(t, "excluded;DNS:example.com,excluded;dirName:dn\n[dn]\nO=Evil", {
      [`DER:${hex(inPieces)}`]: refused("certificate-invalid", "certificate-invalid"),
    });
    const withSubject = (change) => {
      leaf("signer", "ca", { subject: "/O=Evil" });
      alter("signer.crt", "ca", (fields) => fields.with(5, tlv(0x30, ...change(itemsIn(fields[5])))));
      return verdicts(["signer", "ca"]);
    };
    const attribute = (type, value) => tlv(0x31, tlv(0x30, tlv(0x06, type), value));
    t.strictSame(await withSubject((parts) => parts), outside);
    t.strictSame(
      await withSubject((parts) => ["3100", ...parts]),
      refused("certificate-invalid"),
      "an empty part",
    );
    t.strictSame(
      await withSubject(() => [attribute("55040a", tlv(0x2c, tlv(0x04, Buffer.from("Evil"))))]),
      refused("certificate-invalid"),
      "a string in pieces",
    );
    t.strictSame(
      await withSubject(() => [attribute("55040a", tlv(0x1e, "004500760069006c"))]),
      outside,
      "BMPString",
    );
    t.strictSame(
      await withSubject(() => [attribute("550403", tlv(0x0c, Buffer.from("example.com\0")))]),
      outside,
      "NUL",
    );
  });

  await t.test("constraints bind all below them, from the anchor too, except a self-issued CA", async (t) => {
    ca("limited", undefined, limitedTo("permitted;dirName:dn\n[dn]\nO=Acme"));
    const under = (subject, signer, options) => {
      ca("middle", "limited", { subject, ...options });
      leaf("signer", "middle", { subject: signer });
      return verdicts(["signer", "middle"], { anchor: "limited" });
    };
    t.strictSame(await under("/O=Acme/CN=ca", "/O=Acme/CN=a"), accepted);
    t.strictSame(await under("/O=Other/CN=ca", "/O=Acme/CN=a"), outside);
    t.strictSame(
      await under("/O=Acme/CN=ca", "/O=Other/CN=a", limitedTo("permitted;dirName:dn\n[dn]\nO=Other")),
      outside,
    );
    t.strictSame(await under("limited", "/O=Acme/CN=a"), accepted, "self-issued");
    t.strictSame(await under("ｌimited", "/O=Acme/CN=a"), outside, "a look-alike is not self-issued");
    leaf("signer", "limited", { subject: "limited" });
    t.strictSame(await verdicts(["signer"], { anchor: "limited" }), outside, "a self-issued signer");
  });
});
