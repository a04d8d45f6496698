// corimkit/web as it is shipped, in a real browser, against the same calls in Node.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { basename, join } from "node:path";
import { chromium } from "playwright-core";
import t from "tap";
import * as node from "../../dist/index.js";
import { chromiumPath } from "../../scripts/browser.js";
import { needs, root } from "../support/needs.js";
import { pkiIn } from "../support/pki.js";
import { cbor } from "../support/samples.js";

async function pageWithLibrary(t) {
  const server = createServer(({ url }, response) => {
    if (!url.endsWith(".js")) return response.writeHead(200, { "content-type": "text/html" }).end();
    response
      .writeHead(200, { "content-type": "text/javascript" })
      .end(readFileSync(join(root, "dist", basename(url))));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const browser = await chromium.launch({ executablePath: chromiumPath, args: ["--no-proxy-server"] });
  t.teardown(() => Promise.all([browser.close(), server.close()]));
  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  return page;
}

/** It runs in both places, so it uses nothing from outside. Bytes go in and out as `{octets}`. */
async function outcomeOf([library, name, json]) {
  const given = JSON.parse(json, (key, value) =>
    key === "at" ? new Date(value) : value?.octets ? Uint8Array.from(value.octets) : value,
  );
  const functions = typeof library === "string" ? await import(library) : library;
  const result = await functions[name](...given).catch((error) => ({ refused: error.code ?? String(error) }));
  return JSON.stringify(result, function (key, value) {
    // The page's script is minified with each bundle, so its names and its hash differ.
    if (key === "html") return value.replace(/script-src '.*?'|<script>.*?<\/script>/gs, "");
    return this[key] instanceof Uint8Array ? { octets: [...this[key]] } : value;
  });
}

t.test(
  "each function gives in a browser what it gives in Node",
  needs(chromiumPath, "openssl"),
  async (t) => {
    const { ca, crl, leaf, space } = pkiIn(t);
    ca("root");
    leaf("signer", "root");
    crl("clear", "root");
    crl("revoking", "root", { revoked: ["signer"] });
    const signing = { key: space.read("signer.key"), cert: space.read("signer.crt") };
    const release = async (svn) => {
      const triple = { environment: { class: { vendor: "ACME" } }, measurements: [{ value: { svn } }] };
      const comid = await node.createComid({ triples: { "reference-values": [triple] } });
      const { bytes } = await node.createCorim({ "corim-id": "gizmo" }, { comids: [comid.bytes] });
      return (await node.signCorim(bytes, { ...signing, meta: { signer: { name: "ACME" } } })).bytes;
    };
    const entity = { "entity-name": "ACME", role: "tagCreator" };
    const tag = (await node.createCoswid({ "software-name": "Gizmo", "software-version": "1", entity }))
      .bytes;
    const octets = (bytes) => ({ octets: [...bytes] });
    const [one, two] = [octets(await release(1)), octets(await release(2))];
    const coswid = octets((await node.signCoswid(tag, signing)).bytes);
    const swid = octets((await node.signSwid((await node.convert(tag, { to: "xml" })).bytes, signing)).bytes);
    const changed = { octets: one.octets.with(-1, one.octets.at(-1) ^ 1) };
    const evidence = octets(cbor('571({0: {0: [[{0: {1: "ACME"}}, [{1: {1: 1}}]]]}})'));
    const at = new Date(Date.now() + 60_000);
    const trust = (list) => ({
      trustAnchors: [octets(space.read("root.crt"))],
      crls: [octets(space.read(`${list}.crl`))],
      at,
    });

    const page = await pageWithLibrary(t);
    for (const [name, given, expected] of [
      ["inspect", [one], { kind: "signed-corim" }],
      ["validateCorim", [one], { signed: true }],
      ["verifyCorim", [one, trust("clear")], { signedBy: "CN=signer" }],
      ["verifyCorim", [one, trust("revoking")], { refused: "certificate-revoked" }],
      ["verifyCorim", [changed, trust("clear")], { refused: "signature-invalid" }],
      ["verifyCoswid", [coswid, trust("clear")], { signedBy: "CN=signer" }],
      ["verifySwid", [swid, trust("clear")], { tags: [{ name: "Gizmo" }] }],
      ["diff", [one, two], { same: false }],
      ["appraiseEvidence", [evidence, { corims: [one], ...trust("clear") }], { ok: true }],
      ["appraiseEvidence", [evidence, { corims: [two] }], { ok: false }],
      ["exportReferenceValues", [one, trust("clear")], { signature: "verified" }],
      ["reportManifest", [two, { against: one, ...trust("clear") }], { verdict: "verified" }],
    ]) {
      const json = JSON.stringify(given);
      const inBrowser = JSON.parse(await page.evaluate(outcomeOf, ["/web.js", name, json]));
      t.match(inBrowser, expected, name);
      t.strictSame(inBrowser, JSON.parse(await outcomeOf([node, name, json])));
    }
    const withPath = await page.evaluate(outcomeOf, ["/web.js", "inspect", '["a.cbor"]']);
    t.equal(JSON.parse(withPath).refused, "usage", "a path is refused");
  },
);
