// The bundled packages and the portable host, in a page that has no Buffer and no process.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { deflateSync } from "node:zlib";
import { build } from "esbuild";
import { chromium } from "playwright-core";
import t from "tap";
import { needs, root } from "../support/needs.js";
import { uswid } from "../support/uswid.js";

const program = `
  import { loadDiagnosticCompiler, diagnose } from "./cbor/diagnostic.js";
  import { encode } from "./cbor/encode.js";
  import { CborReader } from "./cbor/reader.js";
  import { hexBytes, toHex } from "./core/bytes.js";
  import { useHost } from "./core/host.js";
  import { readUswid } from "./formats/uswid/container.js";
  import { parseXml } from "./formats/xml/parse.js";
  import { queriesOver } from "./review/validate/swidpath.js";
  import { parseSource } from "./schema/syntax/source.js";
  import { webHost } from "./web/host.js";

  useHost(webHost);
  const content = (hex) => ({ file: "f", bytes: hexBytes(hex) });
  const rootOf = (hex) => parseXml(content(hex)).documents[0].root;
  globalThis.readers = {
    recode: (hex) => toHex(encode(new CborReader(hexBytes(hex)).value())),
    notation: async (text) => toHex((await loadDiagnosticCompiler(text.length))(text)),
    template: async (hex) => JSON.stringify((await parseSource(content(hex))).root),
    xml: (hex) => rootOf(hex).attributes[0].value,
    uswid: (hex) =>
      readUswid(content(hex), 1e6).then(([{ tags }]) => diagnose(tags[0]), (error) => error.code),
    swidpath: ([hex, ...queries]) => queries.map(queriesOver([{ element: rootOf(hex), bytes: [] }])),
  };`;

const hex = (data, encoding) => Buffer.from(data, encoding).toString("hex");

t.test("the readers of every notation work in a browser", needs("chromium", "xz"), async (t) => {
  const { outputFiles } = await build({
    stdin: { contents: program, resolveDir: join(root, "src") },
    bundle: true,
    platform: "browser",
    write: false,
  });
  const executablePath = execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
  const browser = await chromium.launch({ executablePath });
  t.teardown(() => browser.close());
  const page = await browser.newPage();
  await page.addScriptTag({ content: outputFiles[0].text });
  const read = (name, given) => page.evaluate(([name, given]) => readers[name](given), [name, given]);

  // RFC 8949, appendix A.
  const items = ["1b000000e8d4a51000", "4401020304", "64f0908591", "a26161016162820203", "c11a514b67b0"];
  const large = [`790bb8${hex("水".repeat(1000))}`, `5a00010000${"ab".repeat(65536)}`];
  for (const item of [...items, ...large]) t.equal(await read("recode", item), item);
  t.equal(await read("notation", "[1.5, b64'AQID', dt'2013-03-21T20:04:00Z']"), "83f93e00430102031a514b67b0");

  t.equal(await read("template", hex("\ufeffname: ['é']\r\n", "utf16le")), '{"name":["é"]}');
  t.equal(await read("template", hex('{"name": "é", /* a comment */}')), '{"name":"é"}');
  const declaring = (encoding) => `<?xml version="1.0" encoding="${encoding}"?><a b="\x80\xe9"/>`;
  t.equal(await read("xml", hex(declaring("windows-1252"), "latin1")), "€é");
  t.equal(await read("xml", hex(declaring("iso-8859-1"), "latin1")), "\x80é");

  const tag = Buffer.from("a1016161", "hex");
  const [zlib, xz] = [deflateSync(tag), execFileSync("xz", { input: tag })];
  t.equal(await read("uswid", hex(uswid(3, [1, 1], zlib))), '{1: "a"}');
  t.equal(await read("uswid", hex(uswid(3, [1, 2], xz))), '{1: "a"}');
  t.equal(await read("uswid", hex(uswid(3, [1, 1], zlib.subarray(0, -1)))), "cbor-malformed");

  const endless = `${"//*[".repeat(40)}false()${"]".repeat(40)}`;
  t.strictSame(await read("swidpath", [hex('<a><b c="d"/><b/></a>'), "//b[@c='d']", endless, "//e"]), [
    "match",
    { unanswered: "the time for queries ran out" },
    "no match",
  ]);
});
