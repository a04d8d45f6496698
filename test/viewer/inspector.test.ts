import { readdirSync, readFileSync } from "node:fs";
import { basename } from "node:path";
import t from "tap";
import { buildRelease, reportManifest } from "../../dist/index.js";
import { chromiumPath, launchBrowser } from "../../scripts/browser.js";
import { firefoxPath, launchFirefox } from "../../scripts/firefox.js";
import { needs, vectors } from "../support/needs.js";
import { pkiIn } from "../support/pki.js";
import { abc, cbor } from "../support/samples.js";
import { act, hostileName, releases } from "./driving.js";

const space = await releases(t);
const drop = (slot, path) => [slot, basename(path), readFileSync(path, "base64")];
const [launchers, pages] = [{ Chromium: launchBrowser, Firefox: launchFirefox }, {}];

async function pageIn(name) {
  if (!pages[name]) {
    const browser = await launchers[name]();
    t.teardown(() => browser.close());
    pages[name] = await browser.newPage();
  }
  await pages[name].goto(space.url("inspector.html"));
  return pages[name];
}

space.corimkit("report 2.cbor -k signer.pem -o report.html");
space.write(
  "evidence.cbor",
  cbor(`571({0: {0: [[{0: {1: "${hostileName}"}}, [{0: "part-1", 1: {1: 7}}]]]}})`),
);
const junkMessage = space.corimkit("report junk.txt -o junk.html").stderr.trim();

for (const [name, path] of Object.entries({ Chromium: chromiumPath, Firefox: firefoxPath })) {
  t.test(`an audit in the inspector, in ${name}`, needs(path), async (t) => {
    const page = await pageIn(name);
    const add = (slot, ...files) =>
      page.evaluate(act, { drops: files.map((file) => drop(slot, space.path(file))) });

    const unsigned = await add("manifest", "2.cbor");
    t.equal(unsigned.verdict, "not-verified");
    t.ok(unsigned.text.includes(hostileName), "text stays text");
    t.equal(await page.evaluate(() => document.images.length), 0);
    t.strictSame((await add("files", "abc", "other")).files, ["Listed, not verified", "Not listed"]);

    const junk = await add("manifest", "junk.txt");
    t.strictSame(
      [junk.problems, junk.loaded, junk.verdict],
      [[junkMessage], ["2.cbor", "abc", "other"], "not-verified"],
    );

    const verified = await add("key", "signer.pem");
    t.strictSame(
      [verified.verdict, verified.files, verified.problems],
      ["verified", ["Vouched for", "Not listed"], []],
    );

    const mistyped = await page.evaluate(act, { settings: { at: "soon" } });
    t.strictSame(
      [mistyped.atOnce, mistyped.verdict],
      [["corimkit inspector", ""], "none"],
      "no stale verdict",
    );
    t.match(mistyped.problems[0], /--at "soon" is not a time/);
    t.equal((await page.evaluate(act, { settings: { at: "" } })).verdict, "verified");

    t.match((await add("against", "1.cbor")).text, /Changes/);
    t.equal((await add("evidence", "evidence.cbor")).verdict, "failed", "SVN 7 is not the manifest's 2");
    const failed = await add("key", "stranger.jwk");
    t.strictSame([failed.atOnce[1], failed.verdict, failed.files], ["", "failed", []]);

    await page.focus("[data-slot=manifest] button");
    await page.keyboard.press("Enter");
    t.strictSame(
      await page.evaluate(() => [
        document.activeElement.id,
        document.querySelector("#outputs").dataset.state,
      ]),
      ["give-manifest", "empty"],
    );

    const refused = await page.evaluate(() =>
      fetch("data:,").then(
        () => false,
        () => true,
      ),
    );
    t.ok(refused, "the policy refuses even a request that needs no network");
  });

  t.test(`the report is searched by keyboard, in ${name}`, needs(path), async (t) => {
    const page = await pageIn(name);
    await page.goto(space.url("report.html"));
    await page.focus("#values-search");
    await page.keyboard.type("ba7816bf");
    await page.waitForFunction(() => document.querySelectorAll("#values tbody tr").length === 1);
    t.match(await page.evaluate(() => document.querySelector("#values tbody").textContent), /part-0/);
    t.equal(await page.evaluate(() => document.querySelector("header").className), "verified");
  });
}

t.test(
  "a pasted manifest is judged with CRLs, vouches for files, and is saved",
  needs(chromiumPath, "openssl"),
  async (t) => {
    const { ca, crl, leaf, space: pki } = pkiIn(t);
    ca("root");
    leaf("signer", "root");
    crl("clear", "root");
    crl("revoking", "root", { revoked: ["signer"] });
    const measurements = [{ value: { digests: [`sha256:${abc}`] } }];
    const release = {
      comids: [
        { triples: { "reference-values": [{ environment: { class: { vendor: "ACME" } }, measurements }] } },
      ],
      coswids: [
        {
          "software-name": "Gizmo",
          "software-version": "1",
          entity: { "entity-name": "ACME", role: "tagCreator" },
          payload: { file: { "fs-name": "other", hash: { file: space.path("other") } } },
        },
      ],
    };
    const signing = {
      key: pki.path("signer.key"),
      cert: pki.path("signer.crt"),
      meta: { signer: { name: "ACME" } },
    };
    const { bytes } = await buildRelease(release, signing);
    // "abc" at address 0, in Intel HEX.
    pki.write("abc.hex", ":03000000616263D7\n:00000001FF\n");

    const page = await pageIn("Chromium");
    const add = (slot, ...paths) => page.evaluate(act, { drops: paths.map((path) => drop(slot, path)) });
    await page.evaluate((text) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text/plain", text);
      document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
    }, Buffer.from(bytes).toString("base64"));
    t.equal((await add("trustAnchors", pki.path("root.crt"))).verdict, "verified");
    t.equal((await add("crls", pki.path("clear.crl"))).verdict, "verified");
    const { files } = await add("files", pki.path("abc.hex"), space.path("other"), space.path("junk.txt"));
    t.strictSame(files, ["Vouched for", "Vouched for", "Not listed"]);
    const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save-report")]);
    t.match(readFileSync(await download.path(), "utf8"), /<title>Verified: pasted text/);
    t.match(await add("crls", pki.path("revoking.crl")), { verdict: "failed", text: /was revoked/ });
  },
);

/** Each signed file, with the key of its folder. */
function signedVectors() {
  const trustIn = {
    generations: { key: "generations/signer.pub.jwk" },
    provisioning: { trustAnchors: "provisioning/bodies/root.crt" },
    "altera.*design": { key: "./design_signed_rim_signing_public.pem" },
    "wild/altera": { key: "./fw_signed_rim_signing_public.pem" },
    "spdm-dice-altera": { key: "generations/signer.pub.jwk" },
    opencompute: { key: "./tetrel-ocp-sfr-signing-key.pub", alg: "ES512" },
    "nsacyber.*swidtag": { key: "./RimSignCert.pem" },
    tcg_comp: { key: "./gluecose.ecdsaP384.pub.pem" },
    nsacyber: { key: "./COMP_OEM1_rim_signer_ecc_512_sha384.pem", alg: "ES384" },
    carl: { key: "./rfc7517-a1-ec.pub.pem" },
    rpm2swidtag: { trustAnchors: "./test-ca.crt" },
    strongswan: { trustAnchors: "./swidgen-ca.pem" },
    "": { trustAnchors: "wild/NVIDIA__attestation-sdk/rim_root.crt" },
  };
  const isSigned = (name) =>
    /\.(?:xml|swidtag)$/.test(name)
      ? readFileSync(`${vectors}/${name}`, "latin1").includes("SignatureValue")
      : /(?<!un)signed[^/]*\.(?:cbor|x?rim)$|\.cose$|carl.*corim_full/.test(name);
  return readdirSync(vectors, { recursive: true })
    .filter(isSigned)
    .map((name) => {
      const [, { alg, ...trust }] = Object.entries(trustIn).find(([pattern]) =>
        new RegExp(pattern).test(name),
      );
      const [[slot, place]] = Object.entries(trust);
      const path = `${vectors}/${place.startsWith("./") ? name.replace(/[^/]*$/, place) : place}`;
      return { file: `${vectors}/${name}`, slot, path, alg };
    });
}

t.test("the verdict on every signed vector is the command's", needs(chromiumPath, vectors), async (t) => {
  const page = await pageIn("Chromium");
  const at = "2025-02-01";
  const seen = [];
  for (const { file, slot, path, alg } of signedVectors()) {
    const options = { [slot]: slot === "key" ? path : [path], alg, at: new Date(at) };
    const wanted = await reportManifest(file, options).then(
      ({ verdict }) => verdict,
      () => "none",
    );
    // Setting the fields without an event skips the pause for typing.
    await page.evaluate(
      (values) => {
        document.querySelector("#clear-inputs").click();
        for (const [name, value] of Object.entries(values))
          document.querySelector(`#give-${name}`).value = value;
      },
      { at, alg: alg ?? "" },
    );
    const { verdict } = await page.evaluate(act, { drops: [drop(slot, path), drop("manifest", file)] });
    t.equal(verdict, wanted, `${file.slice(vectors.length)}: ${wanted}`);
    seen.push(wanted);
  }
  for (const verdict of ["verified", "failed"])
    t.ok(seen.filter((one) => one === verdict).length > 10, verdict);
});
