import { createHash, createPublicKey, X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import t from "tap";
import { chromiumPath, launchBrowser } from "../../scripts/browser.js";
import { Report } from "../../src/core/report.js";
import { openManifest } from "../../src/manifest/open.js";
import { signCorim } from "../../src/release/sign/sign.js";
import { visible } from "../../src/review/report/markup.js";
import { reportManifest } from "../../src/review/report/report.js";
import { workspace } from "../support/command.js";
import { keyPair, sign1, signMany, usualHeader } from "../support/cose.js";
import { needs, vectors } from "../support/needs.js";
import { pkiIn } from "../support/pki.js";
import { abc, cbor, codesOf, comidNotation, corimNotation, meta, text } from "../support/samples.js";
import { reference, signature, tag } from "../support/swid-signatures.js";

const sha256 = (data) => createHash("sha256").update(data).digest("hex");
const [signer, stranger] = [keyPair(), keyPair()];
const key = text(signer.jwk, "signer.jwk");
const topOf = (html) => /<header.*<\/header>/s.exec(html)[0];
const named = (file, bytes) => ({ file, bytes });

/** A CoMID template in which measurement N has the SHA-256 of N, ten to an environment. */
const comidOf = (count, vendor = "ACME") => ({
  "tag-identity": { id: "many" },
  triples: {
    "reference-values": Array.from({ length: count / 10 }, (_, index) => ({
      environment: { class: { vendor, model: `Gizmo ${index}` } },
      measurements: Array.from({ length: 10 }, (_, place) => ({
        key: { type: "string", value: `part-${index * 10 + place}` },
        value: { digests: [`sha256:${sha256(String(index * 10 + place))}`], ...(place === 0 && { svn: 7 }) },
      })),
    })),
  },
});

// Starting a browser or a tab costs more than any test, so all share one of each.
const shared = { browser: undefined, page: undefined, noise: [] };
t.teardown(() => shared.browser?.close());

async function newTab(options) {
  shared.browser ??= await launchBrowser();
  const page = await shared.browser.newPage(options);
  page.on("console", (message) => shared.noise.push(message.text()));
  page.on("pageerror", (error) => shared.noise.push(error.message));
  page.on("dialog", (dialog) => shared.noise.push("a dialog") && dialog.dismiss());
  page.on("request", (request) => shared.noise.push(request.url()));
  return page;
}

/** Opens a page from a file. By `close`, it must have logged nothing and asked for nothing else. */
async function open(t, html, { width = 1280, javaScriptEnabled = true } = {}) {
  const url = pathToFileURL(workspace(t).write("report.html", html)).href;
  shared.page ??= await newTab();
  const page = javaScriptEnabled ? shared.page : await newTab({ javaScriptEnabled });
  await page.setViewportSize({ width, height: 640 });
  await page.emulateMedia({ media: "screen", colorScheme: "light" });
  await page.goto(url);
  const visibleTexts = (selector) =>
    [...document.querySelectorAll(selector)]
      .filter((one) => one.checkVisibility())
      .map((one) => one.textContent);
  return {
    page,
    shown: (selector) => page.evaluate(visibleTexts, selector),
    close: () =>
      t.strictSame(shared.noise.splice(0), [url], "no console message, error, dialog or other request"),
  };
}

const inBrowser = needs(chromiumPath);
const rows = "#values tbody tr";

async function reportByCommand(t, template) {
  const space = workspace(t, { "many.json": template });
  space.corimkit("comid create -t many.json");
  t.match(space.corimkit("report many.cbor -o many.html"), { status: 0, stdout: /Verdict: +not verified/ });
  return space.read("many.html");
}

t.test(
  "the bundled page searches and filters, by keyboard too, and prints every row",
  inBrowser,
  async (t) => {
    const html = await reportByCommand(t, comidOf(250));
    const { page, shown, close } = await open(t, html);
    const search = page.getByLabel("Search reference values");
    const status = () => page.locator("#values").getByRole("status").innerText();
    t.equal((await shown(rows)).length, 100);
    t.equal(await status(), "250 rows; rows 1 to 100 are shown");

    const digest = sha256("249");
    for (const query of [
      digest,
      `SHA256:${digest.toUpperCase()}`,
      digest.match(/../g).join(":"),
      '"gizmo 24" part-249',
    ]) {
      await search.fill(query);
      t.match(await shown(rows), { length: 1, 0: digest }, query);
    }
    await search.fill("no such thing");
    t.strictSame([await shown(rows), await status()], [[], "0 of 250 rows match “no such thing”"]);

    await search.fill("");
    await page.keyboard.press("Tab");
    t.equal(await page.evaluate(() => getComputedStyle(document.activeElement).outlineStyle), "solid");
    await page.keyboard.type("svn");
    t.equal((await shown(rows)).length, 25, "one measurement in ten has an SVN");
    await page.getByLabel("Environment", { exact: true }).selectOption({ index: 4 });
    t.match(await shown(rows), { length: 1, 0: sha256("30") });
    for (const menu of await page.locator("#values select").all()) await menu.selectOption("");

    await page.getByRole("button", { name: "Go on to the next rows" }).press("Enter");
    t.equal(await status(), "250 rows; rows 101 to 200 are shown");
    t.match(await page.evaluate(() => document.activeElement.textContent), sha256("100"));
    await page.emulateMedia({ media: "print" });
    await page.locator(rows).nth(249).waitFor();
    t.equal((await shown(rows)).length, 250);
    close();

    const plain = await open(t, html, { javaScriptEnabled: false });
    t.strictSame(
      [(await plain.shown(rows)).length, await plain.shown("input")],
      [250, []],
      "without the script",
    );
    plain.close();
  },
);

t.test("a huge table is searched whole, and says where print cuts it", inBrowser, async (t) => {
  const { page, shown, close } = await open(t, await reportByCommand(t, comidOf(5010)));
  await page.getByText("5,010 rows; rows 1").waitFor();
  await page.getByLabel("Search reference values").fill(sha256("5009"));
  t.match(await shown(rows), { length: 1, 0: "part-5009" });
  await page.getByLabel("Search reference values").fill("");
  await page.evaluate(() => dispatchEvent(new Event("beforeprint")));
  t.equal(await page.locator(rows).count(), 5000);
  t.match(await page.locator(".cut").textContent(), "first 5,000 rows of 5,010");
  close();
});

t.test("text from a manifest stays text", inBrowser, async (t) => {
  const markup = `</script><!--<script>alert(1)</script><img src=x onerror=alert(2)>"'&amp;</option></title>`;
  const [hostile, spelled] = [`${markup}\u202e\u001b\u200b`, `${markup}\\u202e\\u001b\\u200b`];
  const literal = JSON.stringify(hostile);
  const comid = (digest) =>
    `{1: {0: ${literal}}, 2: [{0: ${literal}, 1: 32("javascript:alert(3)"), 2: [0]}], 4: {0: [
      [{0: {1: ${literal}}}, [{0: ${literal}, 1: {2: [[1, h'${digest}']]}}]],
      [{0: {1: "other"}}, [{1: {1: 1}}]]]}}`;
  const signed = (digest) =>
    sign1(signer.privateKey, {
      header: usualHeader.replace('"ACME"', literal),
      payload: corimNotation(`, 2: [{0: 32("https://example.com/next")}]`, comid(digest)),
    });
  const { html } = await reportManifest(named(hostile.replaceAll("/", ""), signed(abc)), {
    key,
    against: signed(sha256("")),
  });
  const { page, shown, close } = await open(t, html);
  const fileName = spelled.replaceAll("/", "");
  t.equal(await page.title(), `Verified: ${fileName}`);
  t.match((await shown("header"))[0], fileName);
  for (const part of ["#signer", "#tags", "#changes", rows]) t.match((await shown(part))[0], spelled, part);
  await page.getByLabel("Search reference values").fill("onerror");
  t.match(await shown(rows), { length: 1, 0: spelled }, "also in a row that the script draws");
  t.equal(await page.locator("img, [style], [onerror], [src], [href]:not([href^='#'])").count(), 0);
  t.equal(await page.locator("script:not([type='application/json'])").count(), 1);
  t.notMatch(html, /[\u202e\u200b]/);

  close();

  const blocked = await page.evaluate(() => {
    const violation = new Promise((resolve) => addEventListener("securitypolicyviolation", resolve));
    document.head.appendChild(document.createElement("style")).textContent = "header { display: none }";
    return violation.then(({ effectiveDirective }) => effectiveDirective);
  });
  t.equal(blocked, "style-src-elem", "the policy is in force");
  t.match(html, /content="default-src 'none'; script-src 'sha256-[^ ]+'; style-src 'sha256-[^ ]+';/);
  shared.noise.length = 0;
});

/** WCAG 2's contrast ratio, for the text that has the least. Runs in the page. */
function leastContrast() {
  const luminance = (colour) => {
    const [r, g, b] = colour
      .match(/[\d.]+/g)
      .map((c) => (c <= 10 ? c / 255 / 12.92 : ((c / 255 + 0.055) / 1.055) ** 2.4));
    return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
  };
  const behind = (element) => {
    const { backgroundColor } = getComputedStyle(element);
    return backgroundColor === "rgba(0, 0, 0, 0)" ? behind(element.parentElement) : backgroundColor;
  };
  const ratios = [...document.querySelectorAll("body *")].map(
    (element) => luminance(getComputedStyle(element).color) / luminance(behind(element)),
  );
  return Math.min(...ratios.map((ratio) => Math.max(ratio, 1 / ratio)));
}

t.test(
  "vendors' manifests fit a phone, and can be read in light and dark",
  needs(chromiumPath, vectors),
  async (t) => {
    const [altera, nvidia] = [
      "altera-fpga__device-security-software-services",
      "NVIDIA__attestation-sdk",
    ].map((folder) => (file) => `${vectors}/wild/${folder}/${file}`);
    const driver = nvidia("NV_GPU_DRIVER_GH100_550.144.03.xml");
    const underRoot = { trustAnchors: [nvidia("rim_root.crt")], at: new Date("2025-01-01") };
    const [, firstHash] = /Hash0="(0*[1-9a-f]\w+)"/.exec(readFileSync(driver, "utf8"));
    for (const [file, options, verdict, expected] of [
      [
        altera("fw_rim_signed.rim"),
        { key: altera("fw_signed_rim_signing_public.pem") },
        "Verified",
        "9999-12-31",
      ],
      [
        altera("design_rim_signed.rim"),
        { against: altera("fw_rim_signed.rim") },
        "Not verified",
        "expired, as claimed",
      ],
      [driver, underRoot, "Verified", firstHash],
      [
        nvidia("incorrect_cert_chain_driver_rim.xml"),
        underRoot,
        "Failed verification",
        "Certificate 2 in the file",
      ],
    ]) {
      const { html } = await reportManifest(file, options);
      const { page, shown, close } = await open(t, html, { width: 320 });
      t.strictSame(await shown("h1"), [verdict]);
      t.match((await shown("body"))[0], expected);
      t.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320);
      const backgrounds = new Set();
      for (const colorScheme of ["light", "dark"]) {
        await page.emulateMedia({ colorScheme });
        t.ok((await page.evaluate(leastContrast)) >= 4.5, `contrast in ${colorScheme}`);
        backgrounds.add(await page.evaluate(() => getComputedStyle(document.body).backgroundColor));
      }
      t.equal(backgrounds.size, 2);
      close();
    }
  },
);

t.test("only the path that was validated is drawn as such", needs(chromiumPath, "openssl"), async (t) => {
  const { space, ca, leaf, crt, der, signedWith } = pkiIn(t);
  ca("root");
  ca("middle", "root");
  ca("bank");
  ca("twin", "bank", { subject: "middle" });
  leaf("signer", "middle");
  const fingerprint = (name) => sha256(der(name));
  const signerOf = async (chain, options) => {
    const { shown, close } = await open(t, (await reportManifest(signedWith(chain), options)).html);
    const [validated, claimed, periods] = await Promise.all(
      [".chain:not(.claimed) li", ".chain.claimed li", ".timeline li"].map(shown),
    );
    close();
    return { validated, claimed, periods };
  };
  const trustAnchors = [crt("root")];
  const ends = new Date(new X509Certificate(der("signer")).validTo).toISOString().slice(0, 10);

  t.match(await signerOf(["signer", "middle", "bank"], { trustAnchors }), {
    validated: { length: 3, ...["signer", "middle", "root"].map(fingerprint) },
    claimed: { length: 1, 0: fingerprint("bank") },
    periods: { length: 3, 0: new RegExp(`signer\\s+valid on .*${ends}`, "s") },
  });
  const { validated } = await signerOf(["signer", "twin", "middle"], { trustAnchors });
  t.match(validated, { length: 3, ...["signer", "middle", "root"].map(fingerprint) }, "not its namesake");
  t.match(await signerOf(["signer", "middle"], { trustAnchors: [crt("bank")] }), {
    validated: { length: 0 },
    claimed: { length: 2, ...["signer", "middle"].map(fingerprint) },
    periods: { length: 2, 0: "as claimed" },
  });
  t.match(await signerOf(["signer", "middle"], { key: space.path("signer.key") }), {
    validated: { length: 1, 0: "Trusted key" },
    claimed: { length: 2 },
  });
});

t.test("each XML tag is shown with its own signer, and --alg holds for XML too", async (t) => {
  const signedTag = (id, by) => tag(id, signature(reference({ over: tag(id) }), { key: by.privateKey }));
  const jwks = [signer, stranger].map(({ jwk }) => jwk);
  const both = text({ keys: jwks }, "set.jwk");
  const file = text(signedTag("a", signer) + signedTag("b", stranger), "two.xml");
  const { verdict, html } = await reportManifest(file, { key: both });
  t.equal(verdict, "verified");
  t.match(topOf(html), "different signers");
  t.notMatch(topOf(html), "Signed by");
  const digests = [signer, stranger].map(({ privateKey }) =>
    sha256(createPublicKey(privateKey).export({ type: "spki", format: "der" })),
  );
  t.match(html, new RegExp(`signer 1</h3>.*${digests[0]}.*signer 2</h3>.*${digests[1]}`, "s"));
  t.match(html, /id="tags".*<bdi>a<.*key 1 in set.jwk.*<bdi>b<.*key 2 in set.jwk/s);
  const { signedBy } = await openManifest(file, { key: both }, new Report());
  t.equal(signedBy, "key 1 in set.jwk and key 2 in set.jwk");

  const one = text(signedTag("a", signer), "one.xml");
  t.equal((await reportManifest(one, { key, alg: "ES256" })).verdict, "verified");
  t.hasStrict(await reportManifest(one, { key, alg: "ES384" }), {
    verdict: "failed",
    findings: [{ code: "algorithm" }],
  });
  const { findings } = await reportManifest(one, { key, allowExpired: true, crlPolicy: "strict" });
  t.match(findings, [
    { message: "--allow-expired has no effect" },
    { message: "--crl-policy has no effect" },
  ]);

  const against = async (by) =>
    topOf((await reportManifest(one, { key: both, against: text(signedTag("a", by)) })).html);
  t.match(await against(stranger), "not signed with the same key");
  t.notMatch(await against(signer), "same key");
});

t.test("what cannot be seen is spelled out, unless a script needs it", async (t) => {
  t.equal(visible("A\u200dC\u3164M\u034fE\ufe0f\u{e0100}"), "A\\u200dC\\u3164M\\u034fE\\ufe0f\\u{e0100}");
  for (const kept of ["\u0645\u06cc\u200c\u0631\u0648\u0645", "\u{1f3f3}\ufe0f\u200d\u{1f308}"])
    t.equal(visible(kept), kept);
});

const expiring = corimNotation(", 4: {1: 1(1000000000)}");

t.test("a manifest that fails has its cause on the page, and none of its values", async (t) => {
  const changed = sign1(signer.privateKey);
  changed[changed.length - 1] ^= 1;
  for (const [bytes, cause] of [
    [changed, /signature/],
    [sign1(stranger.privateKey), /signature/],
    [sign1(signer.privateKey, { payload: expiring }), /expired on 2001-09-09/],
    [sign1(signer.privateKey).subarray(0, 100), /ends|cut short|remain/],
    [cbor(corimNotation()), /unsigned/],
  ]) {
    const {
      ok,
      verdict,
      html,
      sha256: digest,
    } = await reportManifest(bytes, { key, against: sign1(signer.privateKey) });
    t.strictSame([ok, verdict, digest], [false, "failed", sha256(bytes)]);
    const top = topOf(html);
    for (const expected of ["Failed verification", cause, digest]) t.match(top, expected);
    t.notMatch(html, new RegExp(`${abc}|id="(?:tags|values|changes)"`));
  }
});

t.test("a detached COSE signature that fails still shows what it claims", async (t) => {
  const payload = cbor(corimNotation());
  const { bytes } = await signCorim(payload, { key: text(stranger.secret), meta, detached: true });
  t.match(await reportManifest(bytes, { key, payload }), {
    verdict: "failed",
    html: new RegExp(`${sha256(payload)}.*Claimed by the file.*ACME`, "s"),
  });
});

t.test("a detached signature's chain is drawn, whether it holds or not", needs("openssl"), async (t) => {
  const { space, openssl, ca, leaf, crt, der } = pkiIn(t);
  ca("root");
  ca("bank");
  leaf("signer", "root");
  const file = space.write(
    "tag.xml",
    `<SoftwareIdentity xmlns="http://standards.iso.org/iso/19770/-2/2015/schema.xsd" tagId="t" name="n" version="1"><Entity name="e" role="tagCreator"/></SoftwareIdentity>`,
  );
  openssl("cms -sign -binary -in tag.xml -signer signer.crt -inkey signer.key -outform DER -out tag.p7s");
  const under = (anchor) =>
    reportManifest(file, { signature: space.path("tag.p7s"), trustAnchors: [crt(anchor)] });
  const chain = (kind) => new RegExp(`<ol class="${kind}">.*${sha256(der("signer"))}.*</ol>`, "s");
  t.match(await under("root"), { verdict: /^verified/, html: chain("chain") });
  t.match((await under("root")).html, sha256(space.read("tag.p7s")));
  t.match(await under("bank"), { verdict: "failed", html: chain("chain claimed") });
});

t.test("what was excused, or not checked, is said beside the verdict", async (t) => {
  const bytes = sign1(signer.privateKey, { payload: expiring });
  t.match(await reportManifest(bytes, { key, allowExpired: true }), {
    verdict: /^verified/,
    html: /because of --allow-expired: the CoRIM expired on 2001-09-09.*<\/header>/s,
  });
  const then = () => reportManifest(bytes, { key, at: new Date("2001-01-01") });
  t.match(await then(), { verdict: /^verified/, html: "2001-01-01 00:00:00 UTC, a time that was chosen" });
  t.strictSame(await then(), await then());
  t.match(await reportManifest(bytes), {
    ok: true,
    verdict: "not-verified",
    html: "no key or trust anchor was given",
  });
  const two = signMany([{ key: stranger.privateKey }, { key: signer.privateKey }]);
  t.match(
    (await reportManifest(two, { key })).html,
    /1 signature that could not be verified.*<\/header>.*Signer 1 of 2<\/h3>\s*<p>Not verified.*Signer 2 of 2<\/h3>\s*<p>Verified/s,
  );
});

t.test("the earlier manifest is held to the same trust", async (t) => {
  const release = (by, svn) =>
    sign1(by.privateKey, { payload: corimNotation("", comidNotation(`{0: 1, 1: {1: ${svn}}}`)) });
  t.match(await reportManifest(release(signer, 4001), { key, against: release(signer, 4002) }), {
    ok: true,
    against: { verdict: /^verified/ },
    html: /raise \d alerts?\..*<\/header>.*id="changes".*svn-lowered.*4002.*4001/s,
  });
  const failed = await reportManifest(release(signer, 4001), { key, against: release(stranger, 40020000) });
  t.match(failed, {
    ok: false,
    verdict: /^verified/,
    against: { verdict: "failed" },
    html: /no changes are shown.*<\/header>/s,
  });
  t.notMatch(failed.html, "40020000");
});

t.test("there is no page where there is nothing to judge", async (t) => {
  const signed = sign1(signer.privateKey);
  t.strictSame(await codesOf(reportManifest(key, { key })), ["wrong-kind"]);
  t.strictSame(await codesOf(reportManifest(signed, { key: "missing.jwk" })), ["file-missing"]);
  t.strictSame(await codesOf(reportManifest(signed, { key: named("key", signed) })), ["wrong-kind"]);
  t.strictSame(await codesOf(reportManifest(signed, { allowExpired: true })), ["usage"]);
  t.strictSame(await codesOf(reportManifest(signed, { against: key })), ["wrong-kind"]);
});

t.test("the command writes the page of a failure and exits 1, and spares its inputs", async (t) => {
  const space = workspace(t, {
    "good.cbor": sign1(signer.privateKey),
    "bad.cbor": sign1(stranger.privateKey),
    "k.jwk": signer.jwk,
  });
  const failed = space.corimkit("report bad.cbor -k k.jwk -o out/bad.html --json");
  t.match(
    [failed.status, JSON.parse(failed.stdout)],
    [1, { ok: false, verdict: "failed", output: "out/bad.html" }],
  );
  t.match(String(space.read("out/bad.html")), "<title>Failed verification: bad.cbor");
  t.match(space.corimkit("report good.cbor --against good.cbor -k - -o -", { input: space.read("k.jwk") }), {
    status: 0,
    stdout: /^<!doctype html>.*<\/html>\n$/s,
    stderr: /Against: +"good.cbor", verified/,
  });
  t.match(space.corimkit("report good.cbor --against bad.cbor -o bad.cbor"), {
    status: 1,
    stderr: "output-conflict",
  });
});

const hex = (word) => `[1, h'${sha256(word)}']`;
/** A CoMID with a reference triple for each list of measurements, all about one environment. */
const triples = (...lists) =>
  cbor(`{1: {0: "t"}, 4: {0: [${lists.map((list) => `[{0: {1: "ACME"}}, [${list}]]`)}]}}`);
const digests = (name, ...words) => `{0: "${name}", 1: {2: [${words.map(hex)}]}}`;

t.test("digests match from their start, and the search survives a reload", inBrowser, async (t) => {
  const { page, shown, close } = await open(t, await reportByCommand(t, comidOf(250)));
  const search = page.getByLabel("Search reference values");
  const digest = sha256("249");
  for (const [query, count] of [
    // 25 have the SVN 7. Of the others, nine each are in "Gizmo 7", and one is "part-7".
    ["7", 35],
    [digest.slice(0, 8), 1],
    [digest.slice(0, 7), 0],
    [digest.slice(1, 20), 0],
    [`${digest}  build/other name.bin`, 1],
    [`${digest} *a.bin ${sha256("3")} *b.bin`, 2],
    [`SHA2-256(a.bin)= ${digest}`, 1],
  ]) {
    await search.fill(query);
    t.equal((await shown(rows)).length, count, query);
  }
  await search.fill("gizmo");
  await page.locator("#values").getByRole("spinbutton").fill("3");
  await page.keyboard.press("Enter");
  await page.getByRole("link", { name: "Signer" }).click();
  close();
  await page.reload();
  await page.getByText("match “gizmo”; rows 201 to 250").waitFor();
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.getByRole("button", { name: `Copy ${digest.slice(0, 8)}` }).press("Enter");
  await page.locator(".copy.done").waitFor();
  t.equal(await page.evaluate(() => navigator.clipboard.readText()), digest);
  shared.noise.length = 0;
});

t.test("changes come first, and alternatives are named and shown once", inBrowser, async (t) => {
  const release = (app, ...allowed) =>
    triples(...["a", app].map((one) => [digests("app", one), digests("cfg", ...allowed)]));
  const { html } = await reportManifest(release("c", "1", "2"), { against: release("b", "1", "2", "3") });
  const { shown, close } = await open(t, html);
  t.match((await shown("h2"))[0], /^Changes/);
  t.match((await shown("#changes .removed")).sort(), { length: 2, ...["b", "3"].map(sha256).sort() });
  t.match(await shown("#changes .added"), { length: 1, 0: sha256("c") });
  t.notMatch(html, "(absent)");
  t.match(await shown(rows), {
    length: 3,
    0: "alternative 1 of 2",
    1: "alternative 2 of 2",
    2: "are alternatives",
  });
  close();
  const together = await reportManifest(triples([digests("app", "a"), digests("app", "b")]));
  t.notMatch(together.html, "alternative", "two values of one triple are both required");
});

t.test("a security review is put in words", needs(chromiumPath, vectors), async (t) => {
  const notation = readFileSync(
    `${vectors}/wild/opencomputeproject__OCP-Security-SAFE/ocp-safe-sfr-fw-example.diag`,
  );
  const space = workspace(t, { "review.diag": notation });
  space.corimkit("convert review.diag --to cbor -o review.cbor");
  const { html } = await reportManifest(space.path("review.cbor"));
  const { shown, close } = await open(t, html);
  t.match(topOf(html), "2 issues: 2 high");
  t.match((await shown("#review dl"))[0], /My Pentest Corporation.*version 1\.2\.3.*2023-06-25/s);
  t.match(await shown("#review tbody tr"), {
    length: 2,
    0: /high.*8\.7.*Debug commands enable.*SRAM.*CVE-2014-10000/s,
    1: /high.*7\.9.*Memory corruption when/s,
  });
  t.notMatch((await shown("body"))[0], /Findings|cvss-score/);
  close();
});

t.test(
  "a log's differing event is marked, and a GPU's differing block",
  needs(chromiumPath, vectors),
  async (t) => {
    const log = readFileSync(`${vectors}/hardware/tpm/cos-85-amd-sev.bin`);
    const space = workspace(t, { "good.bin": log });
    space.corimkit("learn good.bin --unverified-evidence -o release");
    space.corimkit("build release/corimkit.yaml -o tpm.cbor");
    const passed = space.corimkit(
      "report tpm.cbor --evidence good.bin --unverified-evidence -o a.html --json",
    );
    t.hasStrict([passed.status, JSON.parse(passed.stdout).appraisal.ok], [0, true]);
    t.match(topOf(String(space.read("a.html"))), /class="not-verified".*passes, but is not proven/s);

    // The TCG's firmware profile has this text measured into PCR 4.
    const action = "Calling EFI Application from Boot Option";
    const changed = Buffer.from(log);
    changed[log.indexOf(Buffer.from(sha256(action), "hex"))] ^= 1;
    const failed = await reportManifest(space.path("tpm.cbor"), {
      evidence: changed,
      unverifiedEvidence: true,
    });
    t.equal(failed.ok, false);
    const boot = await open(t, failed.html, { width: 320 });
    t.strictSame(await boot.shown("h1"), ["Evidence fails"]);
    t.match(topOf(failed.html), /What differs: <bdi>PCR 4</);
    t.match(await boot.shown(".boot tr:has(.bad)"), { length: 1, 0: new RegExp(`PCR 4.*${action}`, "s") });
    t.equal(await boot.page.evaluate(() => document.documentElement.scrollWidth), 320);
    boot.close();

    const nvidia = `${vectors}/hardware/spdm-nvidia`;
    const { html } = await reportManifest(
      `${nvidia}/NV_GPU_VBIOS_1010_0200_882_96005E0001_measurement_mismatch.xml`,
      {
        evidence: `${nvidia}/hopperAttestationReport.txt`,
        unverifiedEvidence: true,
      },
    );
    const gpu = await open(t, html);
    const blocks = async (tone) =>
      (await gpu.shown(`.comparisons tr:has(.${tone})`)).filter((row) => /sha-384/.test(row));
    t.strictSame([(await blocks("bad")).length, (await blocks("good")).length], [1, 11]);
    t.notMatch(html, vectors);
    gpu.close();
  },
);

t.test("evidence is not appraised against a manifest that fails, and its flags need evidence", async (t) => {
  const forged = sign1(stranger.privateKey);
  const { ok, appraisal, html } = await reportManifest(forged, { key, evidence: text("anything") });
  t.strictSame([ok, appraisal], [false, undefined]);
  t.match(topOf(html), /Failed verification.*was not appraised/s);
  t.strictSame(await codesOf(reportManifest(forged, { nonce: "00" })), ["usage"]);
});

t.test("the page names the day, no folder, and only rules that exist", async (t) => {
  const signed = (more) => sign1(signer.privateKey, { payload: corimNotation(more) });
  const bytes = signed(", 4: {1: 1(1000000000)}");
  const { html } = await reportManifest(named("/home/build/new/a.cbor", bytes), {
    key: text(signer.jwk, "C:\\home\\keys\\k.jwk"),
    against: named("/home/build/old/a.cbor", bytes),
    at: new Date("2001-01-01"),
  });
  t.match(html, /<title>Verified: new\/a.cbor.*in k.jwk.*old\/a.cbor.*valid on 2001-01-01/s);
  t.notMatch(html, /home|>current/);
  const unknown = await reportManifest(signed(', 3: 32("https://example.com/p")'), { key });
  t.notMatch(unknown.html, "corim validate checks");
});

t.test("a driver's version and a key id in text can be read", needs(vectors), async (t) => {
  const driver = await reportManifest(
    `${vectors}/wild/NVIDIA__attestation-sdk/NV_GPU_DRIVER_GH100_550.144.03.xml`,
  );
  t.match(topOf(driver.html), /Software.*GH100.*<bdi>550\.144\.03/s);
  const { bytes } = await signCorim(cbor(corimNotation()), {
    key: text(signer.secret),
    meta,
    kid: "release-key",
  });
  t.match((await reportManifest(bytes)).html, /Key id.*release-key/s);
});
