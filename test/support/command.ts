import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { root } from "./needs.js";

export const bundle = join(root, "dist/corimkit.cjs");

/** A folder with these files, removed after the test, and ways to run programs in it. */
export function workspace(t, files = {}) {
  const dir = mkdtempSync(join(tmpdir(), "corimkit-test-"));
  t.teardown(() => rmSync(dir, { recursive: true, force: true }));
  const path = (name) => join(dir, name);
  const write = (name, content) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(
      path(name),
      typeof content === "string" || content instanceof Uint8Array
        ? content
        : JSON.stringify(content, null, 2),
    );
    return path(name);
  };
  for (const [name, content] of Object.entries(files)) write(name, content);

  // tap puts its loaders into every child's environment, so `env -i` builds one without them or the user's settings.
  const clean = (argv, env = {}) => [
    "-i",
    ...Object.entries({ PATH: process.env.PATH, HOME: dir, ...env }).map(
      ([name, value]) => `${name}=${value}`,
    ),
    ...argv,
  ];
  const run = (argv, { env, input, cwd = dir } = {}) => {
    const { status, stdout, stderr } = spawnSync("env", clean(argv, env), {
      cwd,
      input,
      maxBuffer: 1 << 28,
      timeout: 400_000,
    });
    return { status, bytes: stdout, stdout: stdout.toString(), stderr: stderr.toString() };
  };
  const start = (argv, { env, stdin = "ignore" } = {}) =>
    spawn("env", clean(argv, env), { cwd: dir, stdio: [stdin, "pipe", "pipe"] });
  /** For a test whose own process is the server. */
  const runAsync = async (argv, options) => {
    const child = start(argv, options);
    const output = { stdout: "", stderr: "" };
    for (const stream of ["stdout", "stderr"]) {
      child[stream].on("data", (data) => {
        output[stream] += data;
      });
    }
    const [status] = await once(child, "close");
    return { status, ...output };
  };
  const words = (line) => [process.execPath, bundle, ...(Array.isArray(line) ? line : line.split(" "))];
  return {
    dir,
    path,
    write,
    read: (name) => readFileSync(path(name)),
    run,
    runAsync,
    start,
    corimkit: (line, options) => run(words(line), options),
    corimkitAsync: (line, options) => runAsync(words(line), options),
    startCorimkit: (line) => start(words(line)),
    /** Runs a step that only prepares the test. */
    prepare(argv) {
      const result = run(argv);
      if (result.status !== 0) throw new Error(`${argv.join(" ")}: ${result.stderr}`);
      return result;
    },
  };
}
