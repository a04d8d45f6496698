import { renameSync, symlinkSync } from "node:fs";
import t from "tap";
import { checkFiles, createCoswid, fingerprint } from "../../dist/index.js";
import { workspace } from "../support/command.js";

/** Makes the tag of the folder `root`, and returns a way to check that folder against it. */
async function tagged(space, exclude = []) {
  const template = space.write("tag.json", {
    "software-name": "Gizmo",
    "software-version": "1",
    entity: { "entity-name": "Example", role: "tagCreator" },
    payload: { from: "root", ...(exclude.length > 0 && { exclude }) },
  });
  const { bytes, findings } = await createCoswid(template);
  space.write("tag.cbor", bytes);
  const check = async (options = {}) => {
    const checked = await checkFiles(bytes, { root: space.path("root"), extra: true, exclude, ...options });
    const faults = checked.files.filter(({ status }) => status !== "ok");
    return { ...checked, faults: faults.map(({ status, path }) => `${status} ${path}`) };
  };
  return { check, findings };
}

t.test("a folder passes against its own tag with the template's patterns", async (t) => {
  const names = ["bin/app", "bin/app.map", "cache/a/b", "doc/cache/c", "doc/é/x.png", "x.png"];
  const space = workspace(t, Object.fromEntries(names.map((name) => [`root/${name}`, name])));
  symlinkSync("bin", space.path("root/current"));
  const exclude = ["*.map", "/cache/", "doc/é/*.png", "./current"];
  const { check } = await tagged(space, exclude);
  const { ok, excluded, files } = await check({ strict: true });
  t.strictSame([ok, excluded], [true, ["bin/app.map", "cache/", "current", "doc/é/x.png"]]);
  t.strictSame(
    files.map(({ path }) => path),
    ["bin/app", "doc/cache/c", "x.png"],
  );
  t.equal((await check({ exclude: undefined })).faults.length, 4);
  await t.rejects(check({ exclude: "*.map" }), { code: "usage" });

  const flags = exclude.flatMap((pattern) => ["--exclude", pattern]);
  const { status, stdout } = space.corimkit(["check", "tag.cbor", "--root", "root", "--extra", ...flags]);
  t.equal(status, 0);
  t.match(stdout, 'Excluded:    "bin/app.map", "cache/", "current", "doc/é/x.png"\n');
});

t.test("patterns hide no listed file, and nothing that they do not match", async (t) => {
  const space = workspace(t, { "root/app": "a", "root/app.map": "m", "root/lib/a.so": "l" });
  const { check } = await tagged(space, ["*.map"]);
  space.write("root/app", "changed");
  t.strictSame((await check({ exclude: ["*"] })).faults, ["changed app"]);
  space.write("root/app", "a");
  space.write("root/lib/planted.so", "p");
  symlinkSync("app.map", space.path("root/link"));
  t.strictSame((await check()).faults, ["unlisted lib/planted.so", "unlisted link"]);
});

t.test("a listed folder that becomes a link into an excluded one hides nothing", async (t) => {
  const space = workspace(t, { "root/lib/sub/a.so": "l", "root/cache/x/old": "o" });
  const { check } = await tagged(space, ["/cache", "*.log"]);
  renameSync(space.path("root/lib"), space.path("root/cache/x/lib"));
  symlinkSync("cache/x/lib", space.path("root/lib"));
  renameSync(space.path("root/cache/x/lib/sub"), space.path("root/cache/sub"));
  symlinkSync("../../sub", space.path("root/cache/x/lib/sub"));
  for (const name of ["x/lib/planted.so", "sub/planted.so", "sub/run.log"])
    space.write(`root/cache/${name}`, "p");
  t.strictSame((await check()).faults, ["unlisted cache/sub/planted.so", "unlisted cache/x/lib/planted.so"]);
});

t.test("a killed run's temporary file is not measured, and --extra still reports it", async (t) => {
  const space = workspace(t, { "root/a": "a", "root/.corimkit-k3x9.tmp": "half" });
  const { check, findings } = await tagged(space);
  t.match(findings, [{ code: "left-over", severity: "notice" }]);
  t.strictSame((await check()).faults, ["unlisted .corimkit-k3x9.tmp"]);
  const count = async (path) => (await fingerprint([space.path(path)])).fingerprints.length;
  t.strictSame([await count("root"), await count("root/.corimkit-k3x9.tmp")], [1, 1]);
});

t.test("folders with odd names keep their paths at any depth", async (t) => {
  const odd = ["$HOME", `$\{x}`, "$(x)", "%temp%", "%x", "C:", "c:x", "a\\b", "\\", "plain"];
  const paths = [0, 31, 32, 33, 40].flatMap((depth) =>
    odd.flatMap((name) =>
      [`${name}/f\\g`, `${name}/e/${name}/${name}`].map((end) => "d/".repeat(depth) + end),
    ),
  );
  paths.push(`${"$HOME/".repeat(50)}f`, `${"a\\b/d/".repeat(32)}f`);
  const space = workspace(t, Object.fromEntries(paths.map((path) => [`root/${path}`, path])));
  const { ok, files } = await (await tagged(space)).check();
  t.strictSame([ok, files.map(({ path }) => path)], [true, paths.sort()]);
});

t.test("a path that no tag can hold is refused by name", async (t) => {
  for (const path of ["C:\\x", "a/c:\\x/f", `${"a\\b/".repeat(33)}f`]) {
    const space = workspace(t, { [`root/${path}`]: "x" });
    await t.rejects(tagged(space), { code: "file-name", message: /rename or exclude it/ });
  }
});
