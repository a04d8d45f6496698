import { readdirSync, readFileSync } from "node:fs";
import { decode } from "cbor2";
import t from "tap";
import {
  createComid,
  createCorim,
  displayComid,
  displayCorim,
  displayCoswid,
  generateKey,
  signCorim,
  validateComid,
  verifyCorim,
} from "../../dist/index.js";
import { workspace } from "../support/command.js";
import { needs, vectors } from "../support/needs.js";
import { codesOf, hex, text } from "../support/samples.js";

const folder = `${vectors}/generations`;
const targets = ["cocli-1.0", "veraison-2511", "veraison-2608", "ietf"];
const key = `${folder}/signer.pub.jwk`;
const names = (path, pattern) =>
  readdirSync(`${folder}/${path}`)
    .filter((name) => pattern.test(name))
    .map((name) => name.replace(/\.\w+$/, ""));
const vector = (target, name) => readFileSync(`${folder}/${target}/cbor/${name}.cbor`);

t.test("every CoMID template builds its vector, and so does what is displayed", needs(vectors), async (t) => {
  for (const target of targets) {
    const source = target === "veraison-2608" ? "ietf" : target;
    for (const name of names(`${source}/templates`, /^comid-/)) {
      const expected = vector(source, name);
      const { bytes } = await createComid(`${folder}/${source}/templates/${name}.json`, { target });
      if (target === "veraison-2511" && name === "comid-dice-refval") {
        // cocli dropped the flags from this one.
        const withFlags = decode(expected);
        for (const [, [measurement]] of withFlags.get(4).get(0)) {
          measurement.get(1).set(
            3,
            new Map([
              [1, false],
              [3, true],
            ]),
          );
        }
        t.strictSame(decode(bytes), withFlags, `${target}/${name}`);
      } else t.equal(hex(bytes), hex(expected), `${target}/${name}`);
      t.strictSame(await codesOf(validateComid(expected)), []);
      t.equal(
        hex((await createComid(text((await displayComid(expected)).template), { target })).bytes),
        hex(expected),
      );
    }
  }
});

t.test(
  "every CoRIM template builds its vector, which counts as its generation",
  needs(vectors),
  async (t) => {
    const contents = {
      "corim-full": ["comid-psa-refval", "comid-psa-iakpub"],
      "corim-cca-realm": ["comid-cca-realm-refval"],
      "corim-psa": ["comid-psa-refval", "comid-psa-ta"],
    };
    for (const target of targets) {
      for (const name of names(`${target}/templates`, /^corim-/)) {
        const comids = (contents[name] ?? ["comid-psa-refval"]).map((comid) =>
          vector(target === "veraison-2608" ? "ietf" : target, comid),
        );
        const coswids = name === "corim-full" ? [`${folder}/coswid.cbor`] : [];
        const { bytes } = await createCorim(`${folder}/${target}/templates/${name}.json`, {
          target,
          comids,
          coswids,
        });
        // The CCA templates have no vector.
        if (!name.includes("cca")) t.equal(hex(bytes), hex(vector(target, name)), `${target}/${name}`);
        // Without a profile, the two oldest generations are the same.
        t.equal((await displayCorim(bytes)).generation, name === "corim-mini" ? "veraison-2511" : target);
      }
    }
  },
);

t.test(
  "every signed vector gets its verdict, and we sign the same header and payload",
  needs(vectors),
  async (t) => {
    // A JWK would add its key id.
    const ours = (await generateKey({ format: "pem" })).bytes;
    for (const target of targets) {
      for (const name of names(`${target}/cbor`, /^signed-/)) {
        const signed = vector(target, name);
        const full = name.endsWith("-full");
        t.strictSame(
          await codesOf(verifyCorim(signed, { key, at: new Date("2024-01-01") })),
          name.includes("bad") ? ["signature-invalid"] : [],
          `${target}/${name}`,
        );
        if (name.includes("bad")) continue;
        t.strictSame(await codesOf(verifyCorim(signed, { key })), full ? ["expired", "expired"] : []);
        const meta = `${folder}/${target === "veraison-2608" ? "ietf" : target}/templates/meta-${full ? "full" : "mini"}.json`;
        const { bytes } = await signCorim(vector(target, name.replace("signed-", "")), { key: ours, meta });
        t.equal(hex(bytes.subarray(0, -64)), hex(signed.subarray(0, -64)));
      }
    }
  },
);

t.test("display prints what the old tools printed", needs(vectors), async (t) => {
  const { corimkit } = workspace(t);
  // cocli 1.0 prints a raw value without its type, in files that are byte for byte those of 2024.
  const comparable = (output) =>
    output
      .replaceAll(";", ":")
      .replace(/("raw-value": )\{\s+"type": "bytes",\s+"value": (".*")\s+\}/g, "$1$2");
  for (const target of ["cocli-1.0", "veraison-2511"]) {
    for (const name of names(`${target}/display`, /./)) {
      const line = `${name.startsWith("comid") ? "comid display" : "corim display -v"} -f cbor/${name}.cbor`;
      const { stdout } = corimkit(line, { cwd: `${folder}/${target}` });
      t.equal(
        comparable(stdout),
        comparable(readFileSync(`${folder}/${target}/display/${name}.txt`, "utf8")),
        `${target}/${name}`,
      );
    }
  }
  t.strictSame(
    (await displayCoswid(`${folder}/coswid.cbor`)).template,
    JSON.parse(readFileSync(`${folder}/coswid.json`, "utf8")),
  );
});

t.test("a CoTS store is embedded as it is", needs(vectors), async (t) => {
  const options = { target: "veraison-2511", cots: [`${vectors}/cots/cbor/created.cbor`] };
  const { bytes } = await createCorim(`${folder}/veraison-2511/templates/corim-mini.json`, options);
  t.equal(hex(bytes), hex(readFileSync(`${vectors}/cots/cbor/corim-with-store.cbor`)));
});
