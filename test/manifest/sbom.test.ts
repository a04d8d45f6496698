import t from "tap";
import { workspace } from "../support/command.js";

// The digests of "abc", from FIPS 180-2.
const sha1 = { alg: "SHA-1", content: "a9993e364706816aba3e25717850c26c9cd0d89d" };
const sha256 = {
  alg: "SHA-256",
  content: "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad",
};

const sbomOf = (...components) => ({ bomFormat: "CycloneDX", specVersion: "1.6", components });
const app = {
  type: "application",
  name: "app",
  version: "1",
  components: [{ type: "file", name: "app.bin", hashes: [sha1, sha256] }],
};

function checked(t, sbom, content = "abc") {
  const space = workspace(t, { "bom.json": sbom, "root/app.bin": content });
  const { status, stdout } = space.corimkit("check bom.json --root root --json");
  const { findings } = JSON.parse(stdout);
  return { status, codes: findings.filter(({ severity }) => severity !== "notice").map(({ code }) => code) };
}

t.test("check compares the files of an SBOM, with no warning of SHA-1 beside SHA-256", async (t) => {
  t.strictSame(checked(t, sbomOf(app)), { status: 0, codes: [] });
  t.strictSame(checked(t, sbomOf(app), "abd"), { status: 1, codes: ["files-differ"] });
});

t.test("a hash that names no file is not passed over", async (t) => {
  const library = { type: "library", name: "lib", version: "2", hashes: [sha256] };
  t.strictSame(checked(t, sbomOf(app, library)).codes, ["unchecked"]);
});

t.test("an SBOM that is cut short is a damaged SBOM", async (t) => {
  t.strictSame(checked(t, JSON.stringify(sbomOf(app)).slice(0, -9)), { status: 1, codes: ["syntax"] });
});
