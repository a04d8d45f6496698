import { spawnSync } from "node:child_process";
import { join } from "node:path";
import t from "tap";
import { root } from "../support/needs.js";

const template = {
  "tag-identity": { id: "small" },
  triples: {
    "reference-values": [
      { environment: { class: { vendor: "v" } }, measurements: [{ value: { name: "n" } }] },
    ],
  },
};

t.test("a small comid create loads none of Node's slow modules", async (t) => {
  const cwd = t.testdir({
    "comid.json": JSON.stringify(template),
    "list.cjs":
      'process.on("exit", () => fs.writeSync(2, process.moduleLoadList.join("\\n")));\nconst fs = require("fs");',
  });
  const args = ["-r", "./list.cjs", join(root, "dist/corimkit.js"), "comid", "create", "-t", "comid.json"];
  const { status, stderr } = spawnSync(process.execPath, args, { cwd, encoding: "utf8", env: {} });
  t.equal(status, 0);
  t.match(stderr, /^NativeModule fs$/m);
  t.strictSame(stderr.match(/^NativeModule (?:assert|crypto|inspector|v8|zlib)$/gm), null);
});
