import { join } from "node:path";
import { pathToFileURL } from "node:url";
import t from "tap";
import { workspace } from "../support/command.js";
import { root } from "../support/needs.js";
import { comidTemplate } from "../support/samples.js";
import { swidText } from "../support/swid.js";

const MiB = 2 ** 20;
/** A small heap stands for a large one, and is filled sooner. */
const env = { NODE_OPTIONS: "--max-old-space-size=48" };
const filled = (unit, size) => Buffer.alloc(size - (size % Buffer.byteLength(unit)), unit);
const joined = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const tooLarge = /limit-size.*limit of 48 MiB of memory.*--max-old-space-size=192/;

t.test("a file that would fill the heap is refused, and Node does not abort", async (t) => {
  const space = workspace(t);
  const cases = [
    ["convert", joined("[", filled("{},", 8 * MiB), "0]"), tooLarge],
    ["convert", joined('["', filled("a", 60 * MiB), '"]'), tooLarge],
    ["convert", filled("- a: b\n", 12 * MiB), tooLarge],
    ["convert", joined("a: |\n", filled(" ab\n", 12 * MiB)), tooLarge],
    ["convert", joined('a: "', filled("\\n", 12 * MiB), '"'), tooLarge],
    // A key after "?" is rare syntax, which the yaml package reads.
    ["convert", joined("? a\n:\n", filled("- a\n", MiB)), /limit-size.*write it as JSON/],
    ["convert", joined("? a\n: [", filled("[],", 360_000), "]"), /limit-size.*write it as JSON/],
    ["convert", joined('? a\n: "', filled("a", 4 * MiB), '"'), /limit-size.*write it as JSON/],
    ["convert", joined("? a\n: |\n", filled(" a\n", 4 * MiB)), /limit-size.*write it as JSON/],
    ["key public -k", filled("-----BEGIN \n", 24 * MiB), tooLarge],
    ["convert", swidText(String(filled("<Link/>", 8 * MiB))), tooLarge],
    ["key public -k", filled("0\0", 4 * MiB), tooLarge],
    ["key public -k", filled("a: b\n", 16 * MiB), /wrong-kind.*this is YAML/],
    [
      "inspect - --config",
      joined("a: b\n", filled("é", 60 * MiB), [0xff]),
      /:2:31457281: error\[text-encoding/,
    ],
  ];
  for (const [line, content, stderr] of cases) {
    const result = space.corimkit([...line.split(" "), space.write("file", content)], { env });
    t.match(result, { status: 1, stderr }, `${line} ${JSON.stringify(String(content.slice(0, 8)))}`);
  }
});

t.test("a limit that is passed at the end of such a file is the one named", async (t) => {
  const space = workspace(t);
  const cases = [
    [joined("[", filled("{},", 8 * MiB), "[".repeat(128)), /limit-depth/],
    [joined(filled("- a\n", MiB), "- ".repeat(129)), /limit-depth/],
    [joined("- &a a\n", filled("- a\n", MiB), "- *a\n".repeat(101)), /limit-aliases/],
    [joined("<a>", filled("<a/>", 8 * MiB), "<a>".repeat(128)), /limit-depth/],
    [joined("<a>", filled("<a/>", 8 * MiB), "</a><!DOCTYPE a><a/>"), /xml-dtd/],
  ];
  for (const [content, stderr] of cases) {
    t.match(space.corimkit(["convert", space.write("file", content)], { env }), { status: 1, stderr });
  }
});

t.test("garbage in the heap is no reason to refuse a file", async (t) => {
  const template = comidTemplate();
  template.triples["reference-values"] = Array(5000).fill(template.triples["reference-values"][0]);
  const space = workspace(t, {
    template,
    "program.mjs": `
      import { createComid } from ${JSON.stringify(pathToFileURL(join(root, "dist/index.js")))};
      globalThis.held = [];
      while (process.memoryUsage().heapUsed < 212 * 2 ** 20) held.push(new Array(2 ** 17).fill(0.5));
      held.length = 0;
      await createComid("template");
      console.log(typeof gc);`,
  });
  const { status, stdout, stderr } = space.run([process.execPath, "--max-old-space-size=256", "program.mjs"]);
  t.strictSame({ status, stdout, stderr }, { status: 0, stdout: "undefined\n", stderr: "" });
});
