import { writeFileSync } from "node:fs";
import ts from "typescript";
import * as corimkit from "../../dist/index.js";
import { workspace } from "../support/command.js";
import { cbor } from "../support/samples.js";

export const environment = { class: { vendor: "Example Ltd." } };
export const comidWith = (value) => ({
  triples: { "reference-values": [{ environment, measurements: [{ value }] }] },
});
export const meta = { signer: { name: "Example Ltd." } };

/** Makes the working folder one that has every file which the examples name. */
export async function enterExampleFolder(t) {
  const space = workspace(t, {
    "evidence.cbor": cbor('571({0: {0: [[{0: {1: "Example Ltd."}}, [{1: {1: 552(1)}}]]]}})'),
    "rootfs/lib/apk/db/installed": "P:gizmo\nV:1.2.0-r0\nA:x86_64\n\n",
  });
  space.corimkit("init");
  const before = process.cwd();
  process.chdir(space.dir);
  t.teardown(() => process.chdir(before));
  const save = async (name, result) => writeFileSync(name, (await result).bytes);
  const key = "key.jwk";
  const entity = [{ "entity-name": "Example Ltd.", role: ["tagCreator"] }];
  await save(key, corimkit.generateKey());
  await save("public.pem", corimkit.publicKey(key, { format: "pem" }));
  await save("comid.cbor", corimkit.createComid(comidWith({ svn: 1 })));
  await save(
    "coswid.cbor",
    corimkit.createCoswid({ "software-name": "Gizmo", "software-version": "1", entity }),
  );
  await save(
    "cotl.cbor",
    corimkit.createCotl({ "tags-list": [{ id: "a" }], validity: { "not-after": "2099-01-01" } }),
  );
  await save("cots.cbor", corimkit.createCots([{ environment }], { anchors: ["public.pem"] }));
  await save("corim.cbor", corimkit.buildRelease("corimkit.yaml"));
  await save("signed.cbor", corimkit.signCorim("corim.cbor", { key, meta }));
  await save("signed-coswid.cbor", corimkit.signCoswid("coswid.cbor", { key }));
  await save("tag.swidtag", corimkit.convert("coswid.cbor", { to: "xml" }));
  await save("signed.swidtag", corimkit.signSwid("tag.swidtag", { key }));
  await corimkit.scanInventory("state", { root: "rootfs" });
  return space;
}

/** The compiler's complaints about these files, for a strict project that has installed nothing else. */
export function typeErrors(files, options = {}) {
  const program = ts.createProgram(files, {
    strict: true,
    exactOptionalPropertyTypes: true,
    noUncheckedIndexedAccess: true,
    module: ts.ModuleKind.NodeNext,
    types: [],
    skipDefaultLibCheck: true,
    ...options,
  });
  const host = { getCanonicalFileName: String, getCurrentDirectory: () => "/", getNewLine: () => "\n" };
  return ts.getPreEmitDiagnostics(program).map((fault) => ts.formatDiagnostic(fault, host));
}
