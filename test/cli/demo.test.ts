import { cpSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { decode } from "cbor2";
import t from "tap";
import { workspace } from "../support/command.js";
import { needs, root } from "../support/needs.js";
import { hex } from "../support/samples.js";

const opensbi = "/usr/lib/riscv64-linux-gnu/opensbi/generic";

/** A copy of the checkout, so that the test leaves the real keys/ alone. */
function checkout(t, files) {
  const space = workspace(t, files);
  for (const name of ["package.json", "scripts", "dist"]) {
    cpSync(join(root, name), space.path(name), { recursive: true });
  }
  symlinkSync(join(root, "node_modules"), space.path("node_modules"));
  return {
    ...space,
    demo: (...args) =>
      space.run([process.execPath, "scripts/demo.js", ...args], {
        env: { CORIMKIT_TARGET: "no such target" },
      }),
  };
}

t.test(
  "the demo puts sha256sum's digests of real firmware into both extracted tags and the report",
  needs(opensbi, "sha256sum"),
  async (t) => {
    const space = checkout(t);
    t.match(space.demo(opensbi), {
      status: 0,
      stdout: /" verified\n.*" submit ok\n.* passes the appraisal.*Verdict: +verified/s,
    });
    const expected = space.run(["sha256sum", ...readdirSync(opensbi).sort()], { cwd: opensbi }).stdout;
    const [comid, coswid] = ["000000-comid", "000001-coswid"].map((name) =>
      decode(space.read(`out/demo/tags/${name}.cbor`)),
    );
    t.equal(
      comid
        .get(4)
        .get(0)[0][1]
        .map((measurement) => `${hex(measurement.get(1).get(2)[0][1])}  ${measurement.get(0)}\n`)
        .join(""),
      expected,
    );
    t.equal(
      coswid
        .get(6)
        .get(17)
        .map((file) => `${hex(file.get(7)[1])}  ${file.get(24)}\n`)
        .join(""),
      expected,
    );
    const report = space.read("out/demo/report.html").toString();
    t.match(report, "<title>Evidence passes, but is not proven: ");
    for (const digest of expected.match(/^\w+/gm)) t.ok(report.includes(digest), digest);
  },
);

t.test("it takes its own package or any folder, and makes its keys once", async (t) => {
  const space = checkout(t, {
    [["odd 'folder'/", "{A} $", "{B-1}: #1"].join("$")]: "",
    "odd 'folder'/sub/1.10": "",
  });
  const { status, stdout } = space.demo();
  t.equal(status, 0);
  t.ok(stdout.split("\n").length < 80, "it prints its steps, and no list of files");
  t.match(String(space.read("out/demo/SHA256SUMS")), "  dist/corimkit.js\n");
  const ca = space.read("keys/ca.crt");
  t.match(space.demo("odd 'folder'"), { status: 0, stderr: /^$/ });
  t.strictSame(space.read("keys/ca.crt"), ca);
  t.match(space.demo("gone"), { status: 1, stderr: /gone is not a folder/ });
});
