import { readFileSync } from "node:fs";
import { join } from "node:path";
import t from "tap";
import { bundle, workspace } from "../support/command.js";
import { root } from "../support/needs.js";

/** The lines of source that a stack trace points at. */
function linesIn(stack) {
  return Array.from(stack.matchAll(/(src\/[\w/-]+\.ts):(\d+):/g), ([, file, line]) => ({
    file,
    text: readFileSync(join(root, file), "utf8").split("\n")[line - 1],
  }));
}

t.test("a stack trace of the library leads to the source", async (t) => {
  const space = workspace(t, {
    "program.mjs": `import { inspect } from ${JSON.stringify(join(root, "dist/index.js"))};
      await inspect("missing.cbor").catch((error) => console.log(error.stack));`,
  });
  const { stdout } = space.run([process.execPath, "--enable-source-maps", "program.mjs"]);
  t.match(linesIn(stdout)[0], { text: /new CorimkitError\(/ });
});

t.test("a fault in the command shows its stack trace only on request", async (t) => {
  const space = workspace(t, {
    "fault.cjs": 'require("node:fs").readdirSync = () => { throw new Error("broken"); };',
    "templates/a.json": {},
  });
  const run = (...flags) =>
    space.run([process.execPath, ...flags, "-r", "./fault.cjs", bundle, "comid", "create", "-T", "templates"])
      .stderr;
  t.match(run(), /^error\[internal\]: broken; this is a fault in corimkit.*--enable-source-maps.*\n$/);
  t.match(linesIn(run("--enable-source-maps"))[0], { text: /readdirSync\(/ });
});

t.test("the command also starts as dist/corimkit.js", async (t) => {
  const { version } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const { stdout } = workspace(t).run([process.execPath, join(root, "dist/corimkit.js"), "--version"]);
  t.equal(stdout, `${version}\n`);
});
