import t from "tap";
import { bundle, workspace } from "../support/command.js";

const template = {
  "tag-identity": { id: "small" },
  triples: {
    "reference-values": [
      { environment: { class: { vendor: "v" } }, measurements: [{ value: { name: "n" } }] },
    ],
  },
};

t.test("a small comid create loads none of Node's slow modules", async (t) => {
  const space = workspace(t, {
    "comid.json": JSON.stringify(template),
    "list.cjs":
      'process.on("exit", () => fs.writeSync(2, process.moduleLoadList.join("\\n")));\nconst fs = require("fs");',
  });
  const args = ["-r", "./list.cjs", bundle, "comid", "create", "-t", "comid.json"];
  const { status, stderr } = space.run([process.execPath, ...args]);
  t.equal(status, 0);
  t.match(stderr, /^NativeModule fs$/m);
  t.strictSame(stderr.match(/^NativeModule (?:assert|crypto|inspector|v8|zlib)$/gm), null);
});
