import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import t from "tap";
import { displayComid } from "../../dist/index.js";
import { workspace } from "../support/command.js";

const zeros = `sha256:${"00".repeat(32)}`;
const template = (id, digest = zeros, environment = { class: { vendor: "ACME" } }) => ({
  "tag-identity": { id },
  triples: { "reference-values": [{ environment, measurements: [{ value: { digests: [digest] } }] }] },
});
const names = Array.from({ length: 210 }, (_, index) => String(index).padStart(3, "0"));

t.test("a large folder gives what its templates give when they are named one by one", async (t) => {
  const files = {
    ...Object.fromEntries(names.map((name) => [`in/${name}.json`, template(name)])),
    "in/003.json": template("faulty", "sha256:00"),
    "in/004.json": template("warned of", zeros, { class: { model: "Gizmo" } }),
    "in/006.json": template("measures an earlier output", { file: "../out/005.cbor" }),
    "in/100.json": `${" ".repeat(70_000)}${JSON.stringify(template("large"))}`,
    "out/005.cbor": "stale",
  };
  const [folder, named] = [workspace(t, files), workspace(t, files)];
  const result = folder.corimkit("comid create -T in -o out");
  const flags = names.flatMap((name) => ["-t", `in/${name}.json`]);
  t.strictSame(result, named.corimkit(["comid", "create", "-o", "out", ...flags]));
  t.match(result, { status: 1, stderr: /digest-length.*model-without-vendor.*1\/210/s });

  const tagsIn = (space) =>
    names.map((name) => existsSync(space.path(`out/${name}.cbor`)) && space.read(`out/${name}.cbor`));
  t.strictSame(tagsIn(folder), tagsIn(named));
  const { triples } = (await displayComid(folder.read("out/006.cbor"))).template;
  t.strictSame(triples["reference-values"][0].measurements[0].value.digests, [
    `sha-256;${createHash("sha256").update(folder.read("out/005.cbor")).digest("base64")}`,
  ]);
});
