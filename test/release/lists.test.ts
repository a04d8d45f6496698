import { cpSync } from "node:fs";
import { join } from "node:path";
import t from "tap";
import { buildRelease, convert } from "../../dist/index.js";
import { workspace } from "../support/command.js";
import { newKeyPair } from "../support/key-pair.js";
import { root } from "../support/needs.js";
import { codesOf, comidTemplate, coswidTemplate, errorsOf, hex } from "../support/samples.js";

const comid = (id) => ({ ...comidTemplate(), "tag-identity": { id } });
const builder = (space) => (release, options) => buildRelease(space.write("release.json", release), options);

t.test("a pattern lists its files once, in the order of their bytes", async (t) => {
  const names = ["c/B.json", "c/a.json", "c/deep/er/d.json", "c/.hidden.json", "[x].json", "x.json"];
  const space = workspace(t, Object.fromEntries(names.map((name) => [name, comid(name)])));
  const bytesOf = async (comids) => hex((await builder(space)({ comids }, { strict: true })).bytes);
  const cases = [
    [["c/*.json"], [0, 1]],
    [["c/**/*.json"], [0, 1, 2]],
    [[space.path("?/*/er/{d,e}.json")], [2]],
    [
      ["c/a*", "c/*.json"],
      [1, 0],
    ],
    [
      ["c/*.json", "c/B.json"],
      [1, 0],
    ],
    [["[x].json"], [4]],
    [["*.json"], [4, 5]],
  ];
  for (const [patterns, indexes] of cases)
    t.equal(
      await bytesOf(patterns),
      await bytesOf(indexes.map((index) => comid(names[index]))),
      String(patterns),
    );
  t.match(await errorsOf(bytesOf(["x.json", "c/*.yaml"])), [{ code: "no-files", path: "comids[1]" }]);
});

t.test("a pattern does not take the last run's output", async (t) => {
  const space = workspace(t, { "tags/a.json": comid("a") });
  space.write("tags/out.cbor", (await builder(space)({ comids: [comid("old")] })).bytes);
  const { bytes } = await builder(space)({ comids: ["tags/*"] }, { outputs: [space.path("tags/out.cbor")] });
  t.equal(hex(bytes), hex((await builder(space)({ comids: [comid("a")] })).bytes));
});

t.test("a listed CoRIM adds all its tags, but none that the release has already", async (t) => {
  const space = workspace(t);
  const build = builder(space);
  const privateKey = newKeyPair("ed25519").privateKey.export({ type: "pkcs8", format: "pem" });
  const sign = { key: space.write("key.pem", privateKey), meta: { signer: { name: "s" } } };
  space.write(
    "last.cbor",
    (await build({ comids: [comid("old"), comid("keys")], coswids: [coswidTemplate], sign })).bytes,
  );
  const { bytes, findings } = await build(
    { comids: [comid("new"), "last.cbor", comid("keys")] },
    { strict: true },
  );
  const tags = [
    { comid: comid("new") },
    { comid: comid("old") },
    { coswid: coswidTemplate },
    { comid: comid("keys") },
  ];
  t.equal(hex(bytes), hex((await build({ corim: { tags } })).bytes));
  t.match(findings, [{ code: "not-verified", severity: "notice" }]);

  const raised = { ...comid("old"), "tag-identity": { id: "old", version: 1 } };
  t.match((await build({ comids: [raised, "last.cbor"] })).findings.at(-1), {
    code: "duplicate-tag",
    severity: "notice",
  });

  space.write(
    "other.cbor",
    (await build({ corim: { profile: "tag:example.com,2025:a" }, comids: [comid("a")] })).bytes,
  );
  t.strictSame(await codesOf(build({ comids: ["other.cbor"] })), ["profile"]);
  space.write("cut.cbor", space.read("last.cbor").subarray(0, 80));
  t.strictSame(await codesOf(build({ comids: ["cut.cbor"] })), ["cbor-truncated"]);
});

t.test("two releases get a warning for the target that holds only one", async (t) => {
  const space = workspace(t);
  cpSync(join(root, "templates/psa"), space.dir, { recursive: true });
  const older = { target: "veraison-2511", profile: "http://arm.com/psa/iot/1" };
  for (const version of ["1", "2"]) {
    space.write("artifacts/bl2.bin", `bl2 ${version}`);
    space.write("artifacts/secure.bin", `secure ${version}`);
    const { bytes } = await buildRelease(space.path("corimkit.yaml"), {
      set: { VERSION: version },
      target: "veraison-2608",
    });
    space.write(`new-${version}.cbor`, bytes);
    space.write(`old-${version}.cbor`, (await convert(bytes, { to: "cbor", ...older })).bytes);
  }
  const warningsOf = async ({ target, profile }, ...comids) =>
    (await builder(space)({ target, corim: { profile }, comids })).findings.filter(
      ({ code }) => code === "target-refuses",
    );
  t.match(await warningsOf(older, "old-*.cbor"), [
    { severity: "warning", message: /cannot hold alternatives/ },
  ]);
  t.strictSame(await warningsOf(older, "old-1.cbor"), []);
  t.strictSame(
    await warningsOf({ target: "veraison-2608", profile: "tag:arm.com,2025:psa#1.0.0" }, "new-*.cbor"),
    [],
  );
});
