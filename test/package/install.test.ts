import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { publint } from "publint";
import t from "tap";
import { workspace } from "../support/command.js";
import { cycloneDxValidator } from "../support/cyclonedx-schema.js";
import { needs, root } from "../support/needs.js";

const tools = needs("npm", "git");

const privateKey = /PRIVATE KEY-----(?:\s|\\n)+[\w+/]{40}|"d": ?"[\w-]{40}/;

const program = `import { buildRelease, CorimkitError, type Finding, type Verified, verifyCorim } from "corimkit";
import { inspect } from "corimkit/web";

const { bytes } = await buildRelease("corimkit.yaml", { key: "key.jwk" });
const verified: Verified = await verifyCorim(bytes, { key: "key.jwk" });
const findings: readonly Finding[] = await verifyCorim(bytes.subarray(0, 50), { key: "key.jwk" }).then(
  () => [],
  (error: unknown) => (error instanceof CorimkitError ? error.findings : []),
);
// @ts-expect-error The declarations are more than \`any\`.
const wrong: number = verified.corimId;
console.log(verified.algorithm, findings[0]?.code, (await inspect(bytes)).kind);
`;

/** A repository of the checkout as it is now, and a user's machine with no compiler. */
function machine(t) {
  const space = workspace(t, { "project/package.json": { private: true } });
  const git = (...args) => space.prepare(["git", "-C", "source", ...args]);
  const files = execFileSync("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], {
    cwd: root,
  });
  for (const name of String(files).split("\0")) {
    if (name && existsSync(join(root, name))) cpSync(join(root, name), space.path(`source/${name}`));
  }
  git("init", "-q");
  git("add", ".");
  git("-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "-qm", "test");

  mkdirSync(space.path("bin"));
  symlinkSync(process.execPath, space.path("bin/node"));
  // The last three are for git's own scripts.
  for (const name of ["npm", "git", "sh", "basename", "sed", "uname"]) {
    symlinkSync(space.prepare(["sh", "-c", `command -v ${name}`]).stdout.trim(), space.path(`bin/${name}`));
  }
  // npm needs the user's registry and cache, but nothing from tap or from the npm that runs this test.
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(?:_?TAP|NODE_OPTIONS|INIT_CWD|npm_(?!config_(?:registry|cache|userconfig)$))/.test(name),
  );
  const env = { ...Object.fromEntries(inherited), PATH: space.path("bin") };
  const npm = (folder, line) => {
    const argv = ["npm", ...line, "--prefer-offline", "--no-audit", "--no-fund"];
    const { status, stdout, stderr } = space.run(argv, { env, cwd: space.path(folder) });
    if (status !== 0) throw new Error(`${argv.join(" ")}: ${stderr}`);
    return stdout;
  };
  return { ...space, npm };
}

async function worksInstalled(t, space) {
  const options = { cwd: space.path("project"), env: { PATH: space.path("bin") } };
  const command = space.path("project/node_modules/.bin/corimkit");
  const corimkit = (line) => space.run([command, ...line.split(" ")], options);
  const sandbox = space.start([command, "sandbox", "--store", "store", "--port", "0"], options);
  t.teardown(() => sandbox.kill());
  const [url] = /http:\S+/.exec(await once(sandbox.stdout, "data"));
  const steps = {
    init: "corimkit.yaml",
    "key generate -o key.jwk": "created",
    "build -k key.jwk -o signed.cbor": "(signed, ietf)",
    "corim verify -f signed.cbor -k key.jwk": "verified",
    [`corim submit -f signed.cbor -s ${url}`]: "submit ok",
  };
  for (const [line, stdout] of Object.entries(steps)) {
    t.match(corimkit(line), { status: 0, stdout, stderr: /^$/ }, line);
  }
  const [stored] = readdirSync(space.path("store")).sort();
  t.strictSame(space.read(`store/${stored}`), space.read("project/signed.cbor"));
  t.match(corimkit("key public -k pkcs11:object=a?module-path=/dev/null"), {
    status: 1,
    stderr: /needs the optional package pkcs11js/,
  });

  space.write("project/program.mts", program);
  space.write("project/tsconfig.json", {
    compilerOptions: {
      strict: true,
      exactOptionalPropertyTypes: true,
      module: "nodenext",
      types: [],
      skipDefaultLibCheck: true,
    },
  });
  const node = (file) => space.run([process.execPath, file], options);
  t.match(node(join(root, "node_modules/typescript/bin/tsc")), { status: 0, stdout: /^$/ }, "tsc");
  t.match(node("program.mjs"), { status: 0, stdout: /^ES256 cbor-truncated signed-corim\n$/, stderr: /^$/ });
}

async function isClean(t, pkgDir) {
  t.strictSame((await publint({ pkgDir, pack: false, strict: true })).messages, [], "publint");
  const files = readdirSync(pkgDir, { recursive: true }).filter((name) =>
    statSync(join(pkgDir, name)).isFile(),
  );
  t.strictSame(
    files.filter(
      (name) =>
        !/^(?:(?:dist|docs|schemas|src|templates)\/|(?:LICENSE|README.md|SECURITY.md|package.json)$)/.test(
          name,
        ),
    ),
    [],
  );
  t.strictSame(
    files.filter(
      (name) => /\.test\./.test(name) || privateKey.test(readFileSync(join(pkgDir, name), "latin1")),
    ),
    [],
    "no tests and no keys",
  );
  const licences = readFileSync(join(pkgDir, "dist/THIRD-PARTY-LICENSES.txt"), "utf8").split(/^={100}\n/m);
  const named = (sections) => sections.map((section) => section.split(" ")[0]);
  const bundled = [
    "@peculiar/x509",
    "cbor-edn",
    "cbor-x",
    "cose-kit",
    "saxes",
    "xz-decompress",
    "yaml",
    "yargs",
  ];
  t.strictSame(
    bundled.filter((name) => !named(licences).includes(name)),
    [],
  );
  const grants = /Permission (?:is hereby granted|to use)|Redistribution and use|Grant of Copyright License/;
  t.strictSame(
    named(licences.filter((text) => !grants.test(text) || !/Copyright/i.test(text))),
    [],
    "whole licences",
  );
}

async function describesItself(t, space) {
  const dist = "project/node_modules/corimkit/dist";
  const corimkit = (line) =>
    space.run([space.path("project/node_modules/.bin/corimkit"), ...line.split(" ")]);
  const text = String(space.read(`${dist}/corimkit.cdx.json`));
  const validate = cycloneDxValidator();
  validate(JSON.parse(text));
  t.equal(validate.errors, null, "CycloneDX's schema");
  const locked = JSON.parse(space.read("source/package-lock.json")).packages;
  const purls = JSON.parse(text).components.map(({ purl }) => purl);
  t.ok(purls.includes(`pkg:npm/%40peculiar/x509@${locked["node_modules/@peculiar/x509"].version}`));
  const mapped = readdirSync(space.path(dist))
    .filter((name) => name.endsWith(".map"))
    .flatMap((name) => JSON.parse(space.read(`${dist}/${name}`)).sources)
    .flatMap((source) => /^\.\..*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(source)?.[1] ?? []);
  t.ok(mapped.includes("yaml"));
  t.strictSame(
    [...new Set(mapped)].filter(
      (name) => !purls.some((purl) => decodeURIComponent(purl).startsWith(`pkg:npm/${name}@`)),
    ),
    [],
    "each package that a source map names is listed",
  );

  t.hasStrict(corimkit(`validate --strict ${dist}/corimkit.coswid`), { status: 0, stderr: "" });
  t.hasStrict(corimkit(`check ${dist}/corimkit.coswid --root ${dist}`), { status: 0 });
  space.write(`${dist}/web.js`, "changed");
  t.hasStrict(corimkit(`check ${dist}/corimkit.coswid --root ${dist}`), { status: 1 });
}

t.test("the tarball installs and works without a compiler", tools, async (t) => {
  const space = machine(t);
  symlinkSync(join(root, "node_modules"), space.path("source/node_modules"));
  // What `npm start` leaves in a checkout.
  space.corimkit("key generate -o source/keys/ca.jwk");
  const tarball = space.npm("source", ["pack"]).trim().split("\n").at(-1);
  space.npm("project", ["install", space.path(`source/${tarball}`)]);
  await worksInstalled(t, space);
  await isClean(t, space.path("project/node_modules/corimkit"));
  await describesItself(t, space);
});

t.test("so does a git URL", tools, async (t) => {
  const space = machine(t);
  space.npm("project", ["install", `git+${pathToFileURL(space.path("source"))}`]);
  await worksInstalled(t, space);
  await isClean(t, space.path("project/node_modules/corimkit"));
});
