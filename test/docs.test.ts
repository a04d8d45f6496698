import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import t from "tap";
import { parse } from "yaml";
import { startSandbox } from "../dist/index.js";
import { bundle, workspace } from "./support/command.js";
import { needs, root } from "./support/needs.js";
import { builtTypes } from "./support/types.js";

const pages = [
  "README.md",
  "CONTRIBUTING.md",
  "SECURITY.md",
  ...readdirSync(join(root, "docs"), { recursive: true })
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const read = (page) => readFileSync(join(root, page), "utf8");

/** Compiled strictly and with no other types, as the package is to a user who installs nothing else. */
function runProgram(space, code) {
  builtTypes();
  mkdirSync(space.path("node_modules"), { recursive: true });
  symlinkSync(root, space.path("node_modules/corimkit"));
  space.write("example.mts", code);
  space.write("tsconfig.json", {
    compilerOptions: { strict: true, module: "nodenext", types: [], skipDefaultLibCheck: true },
    files: ["example.mts"],
  });
  const compiled = space.run([process.execPath, join(root, "node_modules/typescript/bin/tsc")]);
  return compiled.status === 0
    ? space.run([process.execPath, "example.mjs"])
    : { ...compiled, stderr: compiled.stdout };
}

for (const page of pages) {
  const blocks = [...read(page).matchAll(/^```(sh|ts|yaml)\n(.*?)^```$/gms)];
  // `node --import=./test/support/typescript.js test/docs.test.ts diff.md` runs the examples of one page.
  if (blocks.length === 0 || !page.endsWith(process.argv[2] ?? "")) continue;
  t.test(
    `the examples in ${page} run without a warning`,
    needs("bash", "sha256sum", "openssl"),
    async (t) => {
      const space = workspace(t);
      chmodSync(
        space.write("bin/corimkit", `#!/bin/sh\nexec "${process.execPath}" "${bundle}" "$@"\n`),
        0o755,
      );
      const env = { PATH: `${space.path("bin")}:${process.env.PATH}` };
      const sandbox = await startSandbox({ store: space.path("received") });
      t.teardown(() => sandbox.close());
      const bash = (script, more) =>
        space.runAsync(["bash", "-eo", "pipefail", "-c", script], { env: { ...env, ...more } });
      const passes = ({ status, stderr }, code) =>
        t.strictSame([status, stderr], [0, ""], code.split("\n")[0]);
      for (const [, language, example] of blocks) {
        const code = example.replaceAll("http://127.0.0.1:8888", new URL(sandbox.url).origin);
        if (language === "ts") passes(runProgram(space, code), code);
        else if (language === "sh") passes(await bash(code), code);
        else if (!code.startsWith("# .github/")) space.write(/^# (\S+)\n/.exec(code)[1], code);
        else {
          const runner = { GITHUB_REF_NAME: "v2.0.0", SIGNING_KEY: String(space.read("keys/signer.jwk")) };
          const steps = Object.values(parse(code).jobs)
            .flatMap((job) => job.steps)
            .filter(({ run }) => run?.includes("corimkit"));
          t.equal(steps.length, 3);
          for (const { run } of steps) passes(await bash(run, runner), run);
        }
      }
    },
  );
}

t.test("the README's transcript is what the command prints", async (t) => {
  const space = workspace(t);
  const steps = [...read("README.md").matchAll(/^\$ corimkit (.*)\n((?:[^$`].*\n)*)/gm)];
  t.equal(steps.length, 5);
  for (const [, line, shown] of steps) {
    const literal = (text) => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
    const stdout = new RegExp(`^${shown.split("…\n").map(literal).join("(?:.*\\n)+")}$`);
    t.match(space.corimkit(line), { status: 0, stdout, stderr: /^$/ }, line);
  }
});

const prose = (page) => read(page).replace(/^```.*?^```$/gms, "");

/** Each link that stays in the checkout, as the file that it leads to and its anchor. */
const linksIn = (page) =>
  [...prose(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].map(([link, file, anchor]) => ({
    written: `${page}: ${link.slice(2, -1)}`,
    file: file ? join(dirname(page), file) : page,
    anchor,
  }));

/** The anchors that GitHub gives a page's headings. */
const anchorsIn = (page) =>
  [...prose(page).matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-"),
  );

t.test("every link leads to a file, and to a heading if it names one", async (t) => {
  const isBroken = ({ file, anchor }) =>
    !existsSync(join(root, file)) || (anchor !== undefined && !anchorsIn(file).includes(anchor));
  const broken = pages.flatMap(linksIn).filter(isBroken);
  t.strictSame(
    broken.map(({ written }) => written),
    [],
  );
});

t.test("the index lists every page of the manual", async (t) => {
  const index = "docs/README.md";
  const listed = [index, ...linksIn(index).map(({ file }) => file)];
  t.strictSame(
    pages.filter((page) => page.startsWith("docs/") && !listed.includes(page)),
    [],
  );
});
