import { spawnSync } from "node:child_process";
import { deflateSync } from "node:zlib";
import fc from "fast-check";
import t from "tap";
import { nodeHost } from "../../src/node/host.js";
import { webHost } from "../../src/web/host.js";
import { root } from "../support/needs.js";

const hosts = Object.entries({ node: nodeHost, web: webHost });
const plain = (result) => (result instanceof Uint8Array ? [...result] : result);
// A view that does not start at its buffer's start, as most inputs are.
const shifted = (bytes) => Uint8Array.of(0, ...bytes).subarray(1);
const text = fc.string({
  unit: fc.integer({ min: 0, max: 0xffff }).map((code) => String.fromCharCode(code)),
});
const few = fc.array(fc.constantFrom(0, 1, 255), { maxLength: 6 }).map(shifted);
const bytes = fc
  .oneof(
    fc.uint8Array(),
    fc.string({ unit: "binary" }).map((words) => Buffer.from(words)),
    fc.array(fc.constantFrom(0x41, 0x80, 0xa0, 0xbb, 0xbf, 0xc0, 0xc2, 0xd8, 0xed, 0xef, 0xf0, 0xf4, 0x90)),
    fc.constant(Buffer.from("\ufeffé".repeat(5000))),
  )
  .map(shifted);
const spelled = (form) => bytes.map((some) => Buffer.from(some).toString(form));

const cases = [
  ["concat", fc.array(few)],
  ["compare", few, few],
  ["indexOf", few, few, fc.nat(8)],
  ["isUtf8", bytes],
  ["strictUtf8", bytes],
  ["toText", bytes, fc.constantFrom("utf8", "latin1", "utf16le", "hex", "base64")],
  ["fromText", text, fc.constantFrom("utf8", "latin1")],
  ["fromText", spelled("hex").chain((hex) => fc.constantFrom(hex, hex.toUpperCase())), fc.constant("hex")],
  ["fromText", fc.oneof(spelled("base64"), spelled("base64url")), fc.constant("base64")],
];

function agree(t, name, call, ...parameters) {
  const differ = fc.property(...parameters, (...given) => {
    const [native, portable] = hosts.map(([, host]) => JSON.stringify(plain(call(host.bytes, ...given))));
    return native === portable;
  });
  t.doesNotThrow(() => fc.assert(differ, { seed: 1, numRuns: 300 }), name);
}

t.test("the portable operations on bytes give what Node's give", async (t) => {
  for (const [name, ...parameters] of cases) {
    agree(t, name, (operations, ...given) => operations[name](...given), ...parameters);
  }
  const written = (operations, words) => {
    const target = shifted(new Uint8Array(3 * words.length + 2));
    return [operations.writeUtf8(words, target, 2), ...target];
  };
  agree(t, "writeUtf8", written, text);
});

for (const [name, host] of hosts) {
  t.test(`${name}: zlib data is unpacked up to a limit, and damage is refused`, async (t) => {
    const data = Buffer.from("a tag ".repeat(20_000));
    const packed = deflateSync(data);
    t.ok(data.equals(await host.inflate(packed, data.length)));
    t.equal(await host.inflate(packed, data.length - 1), undefined);
    t.equal(await host.inflate(packed, 10), undefined);
    const wrongChecksum = Uint8Array.from(packed, (byte, at) => (at === packed.length - 1 ? byte ^ 1 : byte));
    for (const damaged of [wrongChecksum, packed.subarray(0, -2), packed.subarray(2)]) {
      await t.rejects(host.inflate(damaged, data.length));
    }
  });

  t.test(`${name}: a step that never ends is stopped`, async (t) => {
    const endless = (checkTime) => {
      for (;;) checkTime?.();
    };
    t.equal(host.withinTime(20, endless), undefined);
    t.equal(
      host.withinTime(60_000, () => "done"),
      "done",
    );
    t.throws(() => host.withinTime(60_000, () => JSON.parse("{")), SyntaxError);
  });
}

t.test("garbage is collected without a V8 flag", async (t) => {
  const program = `
    import v8 from "node:v8";
    const { nodeHeap } = await import("./src/node/heap.ts");
    const flags = [];
    v8.setFlagsFromString = (flag) => flags.push(flag);
    let garbage = Array.from({ length: 1e6 }, (_, index) => ({ index }));
    const before = nodeHeap.used();
    garbage = undefined;
    nodeHeap.collect();
    console.log(JSON.stringify({ flags, freed: before - nodeHeap.used() > 20e6 }));`;
  const args = ["--import=./test/support/typescript.js", "--input-type=module", "-e", program];
  const { stdout, stderr } = spawnSync(process.execPath, args, { cwd: root, encoding: "utf8" });
  t.strictSame([stdout, stderr], ['{"flags":[],"freed":true}\n', ""]);
});
