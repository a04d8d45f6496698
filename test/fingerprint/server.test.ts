import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { createInterface } from "node:readline";
import t from "tap";
import { bundle, workspace } from "../support/command.js";
import { needs } from "../support/needs.js";
import { abc } from "../support/samples.js";
import { digestOf, linkProgram, mcubootImage } from "./firmware.js";

const image = mcubootImage();
const files = { "d/a.txt": "abc", "d/b.img": image.bytes, "d/sub/c.txt": "abc", "[x].txt": "abc" };
const get = (fname, more) => ({ command: "GetFpts", fname, ...more });
const lineOf = (request) => (typeof request === "string" ? request : JSON.stringify(request));

function ask(t, space, requests) {
  const { status, stdout, stderr } = space.corimkit("fingerprint --serve", {
    input: requests.map(lineOf).join("\n"),
  });
  const replies = stdout
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
  t.strictSame([status, stderr, replies.length], [0, "", requests.length], "a line for each line");
  return replies;
}

t.test("GetFpts gives the version of the original, or the manual's errors", async (t) => {
  const choices = [{ fptver: 2 }, { fptver: 9 }, { fpttype: 1 }, { fpttype: 7 }];
  const [first, both, ...refused] = ask(t, workspace(t, files), [
    get("d/b.img", { id: 5 }),
    get("d/a.txt", { alg: ["sha-256", "sha-512"] }),
    ...choices.map((choice) => get("d/a.txt", choice)),
  ]);
  const record = {
    fname: "d/b.img",
    fcode: "mcuboot",
    fptver: 2,
    fpttype: 0,
    alg: "sha-256",
    fingerprint: image.hash,
  };
  t.strictSame(first, {
    id: 5,
    error: 0,
    records: [{ ...record, original: "intact", oerror: 0, perror: 0, serror: 0 }],
  });
  t.hasStrict(both.records, [
    { fptver: 1, fingerprint: abc, original: "n/a", oerror: -2 },
    { fingerprint: digestOf("abc", "sha512") },
  ]);
  t.strictSame(
    refused.map(({ error, records: [{ perror, serror, fingerprint }] }) => [
      error,
      perror,
      serror,
      fingerprint,
    ]),
    [1, 1, 2, 2].map((serror) => [0, -1, serror, null]),
  );
});

t.test("file sets", needs("mkfifo", "/proc"), async (t) => {
  const space = workspace(t, files);
  symlinkSync(".", space.path("d/loop"));
  space.prepare(["mkfifo", "d/pipe"]);
  writeFileSync(Buffer.from(`${space.path("odd")}\xff`, "latin1"), "abc");
  const sets = {
    "d/*.txt": "d/a.txt",
    "d/**/*.txt": "d/a.txt d/sub/c.txt",
    "*/?.{img,txt}": "d/a.txt d/b.img",
    "[x].txt": "[x].txt",
    "gone/*": "",
    "d/a.txt/gone": "",
    "-": "",
    d: "d/a.txt d/b.img d/sub/c.txt",
  };
  const [pipe, odd, ...replies] = ask(
    t,
    space,
    ["d/pipe", "odd*", ...Object.keys(sets)].map((name) => get(name)),
  );
  t.strictSame(
    replies.map(({ error, records }) => [error, records.map(({ fname }) => fname).join(" ")]),
    Object.values(sets).map((names) => [0, names]),
  );
  t.hasStrict(replies.at(-1).findings, [{ file: "d/loop" }, { file: "d/pipe" }]);
  t.match(pipe.records, [{ perror: -1, message: /special file/ }]);
  t.hasStrict(odd.records, [{ fname64: "b2Rk/w==", fingerprint: abc }]);
});

t.test("GetOrigFpts, by name and by buffer", needs("as", "ld"), async (t) => {
  const space = workspace(t, files);
  const elf = readFileSync(linkProgram(space, "p", "0x8001000", "--build-id=0xfeedbeef", "-N"));
  const head = (fcode, bytes) => ({ fcode, buf: bytes.subarray(0, 2048).toString("base64") });
  const requests = [
    { fname: "p" },
    head("elf", elf),
    { fname: "d/b.img" },
    head("mcuboot", image.bytes.subarray(0, 99)),
  ];
  const replies = ask(
    t,
    space,
    requests.map((request) => ({ command: "GetOrigFpts", ...request })),
  );
  t.hasStrict(
    replies.map(({ records }) => records[0]),
    [
      { fcode: "elf", original: "feedbeef" },
      { fcode: "elf", original: "feedbeef" },
      { original: "intact", fingerprint: image.hash },
      { original: "n/a", oerror: -2 },
    ],
  );
});

t.test("a bad request gets an error, and the server goes on", async (t) => {
  const tooLong = { command: "GetOrigFpts", fcode: "elf", buf: Buffer.alloc(2049).toString("base64") };
  const bad = [
    "",
    "{",
    "null",
    "x".repeat(200_000),
    { command: "constructor" },
    get("d", { fptvr: 1 }),
    tooLong,
  ];
  const names = [
    get(""),
    get("a\0"),
    get(7),
    get("x".repeat(5000)),
    { command: "GetOrigFpts", fname: "d/*" },
  ];
  const replies = ask(t, workspace(t, files), [...bad, ...names, get("d"), { command: "DisplayStatistics" }]);
  t.strictSame(
    replies.map(({ error }) => error),
    [...bad.map(() => 2), ...names.map(() => 13), 0, 0],
  );
  t.match(replies[5].message, /did you mean "fptver"/);
  t.hasStrict(replies.at(-1).records, [
    { requests: 14, files: 3, bytes: 6 + image.bytes.length, mcuboot: 1, data: 2 },
  ]);
});

t.test("it answers at once, and its memory stays flat over 100,000 requests", needs("/proc"), async (t) => {
  const { dir } = workspace(t, files);
  const server = spawn("env", ["-i", process.execPath, bundle, "fingerprint", "--serve"], { cwd: dir });
  t.teardown(() => server.kill());
  const replies = createInterface(server.stdout)[Symbol.asyncIterator]();
  async function residentAfter(count) {
    server.stdin.write(`${lineOf(get("d/b.img"))}\n`.repeat(count));
    let right = 0;
    for (let index = 0; index < count; index++) right += (await replies.next()).value.includes(image.hash);
    t.equal(right, count);
    return Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${server.pid}/status`, "utf8"))[1]);
  }
  await residentAfter(1);
  const [early, late] = [await residentAfter(30_000), await residentAfter(70_000)];
  t.ok(late - early < 25_000, `${early} kB, then ${late} kB`);
  server.stdin.end();
  t.strictSame(await once(server, "close"), [0, null]);
});
