import { readFileSync } from "node:fs";
import { inspect } from "node:util";
import t from "tap";
import ts from "typescript";
import * as corimkit from "../../dist/index.js";
import { builtTypes } from "../support/types.js";
import { comidWith, enterExampleFolder, environment, meta } from "./support.js";

/** The names of each function's options, as its declaration has them. */
function declaredOptions() {
  const program = ts.createProgram([builtTypes()], { types: [], lib: ["lib.es2020.d.ts"] });
  const checker = program.getTypeChecker();
  const functions = program.getSourceFile(builtTypes()).statements.filter(ts.isFunctionDeclaration);
  const namesIn = (parameter) =>
    checker
      .getTypeAtLocation(parameter)
      .getProperties()
      .map(({ name }) => name);
  return new Map(functions.map(({ name, parameters }) => [name.text, namesIn(parameters.at(-1))]));
}

const key = "key.jwk";
/** A right call of each function. Its last argument is an object. */
const rightCalls = (apiServer) => ({
  appraiseEvidence: ["evidence.cbor", { corims: ["comid.cbor"] }],
  buildRelease: [{ comids: [comidWith({ svn: 1 })] }, { key, meta }],
  checkFiles: ["corim.cbor", { root: "artifacts" }],
  convert: ["coswid.cbor", { to: "json" }],
  createComid: [comidWith({ svn: 1 }), {}],
  createCorim: [{}, { comids: ["comid.cbor"] }],
  createCoswid: [
    { "software-name": "a", "software-version": "1", entity: { "entity-name": "a", role: 1 } },
    {},
  ],
  createCotl: [{ "tags-list": [{ id: "a" }], validity: { "not-after": "2099-01-01" } }, {}],
  createCots: [[{ environment }], { anchors: ["public.pem"] }],
  diff: ["comid.cbor", "comid.cbor", {}],
  displayComid: ["comid.cbor", {}],
  displayCorim: ["corim.cbor", {}],
  displayCoswid: ["coswid.cbor", {}],
  displayCotl: ["cotl.cbor", {}],
  displayCots: ["cots.cbor", {}],
  exportReferenceValues: ["signed.cbor", { key }],
  extractRelease: ["corim.cbor", {}],
  extractTags: ["corim.cbor", {}],
  fingerprint: [["comid.cbor"], {}],
  formatFinding: [{ code: "usage", severity: "error", message: "a" }],
  generateKey: [{}],
  inspect: ["corim.cbor", {}],
  inventoryEvents: ["state", {}],
  learnRelease: ["evidence.cbor", {}],
  measureLaunch: ["verity", { file: new Uint8Array(4096), salt: "-" }],
  previewSubmission: ["corim.cbor", { apiServer }],
  publicKey: [key, {}],
  registerProfile: [{ id: "tag:example.com,2026:a" }],
  reportManifest: ["signed.cbor", { key }],
  scanInventory: ["state", { root: "rootfs" }],
  signCorim: ["corim.cbor", { key, meta }],
  signCoswid: ["coswid.cbor", { key }],
  signSwid: ["tag.swidtag", { key }],
  startSandbox: [{ store: "received" }],
  submitCorim: ["corim.cbor", { apiServer }],
  timestampCorim: ["signed.cbor", { request: true }],
  timestampCoswid: ["signed-coswid.cbor", { request: true }],
  timestampSwid: ["signed.swidtag", { request: true }],
  validateComid: ["comid.cbor", {}],
  validateCorim: ["corim.cbor", {}],
  validateCoswid: ["coswid.cbor", {}],
  validateCotl: ["cotl.cbor", {}],
  validateSwid: ["tag.swidtag", {}],
  verifyCorim: ["signed.cbor", { key }],
  verifyCoswid: ["signed-coswid.cbor", { key }],
  verifySwid: ["signed.swidtag", { key }],
});
const synchronous = ["formatFinding", "registerProfile"];

const cyclic = {};
cyclic.list = cyclic;
/** No argument or option takes these. */
const alwaysWrong = [Symbol("a"), Number.NaN, Promise.resolve(), new Date(Number.NaN), [Symbol("a")]];
/** Some take these. No text here names a host. */
const oftenWrong = [
  null,
  -1,
  1.5,
  2n ** 70n,
  true,
  "",
  "a\0b",
  "no such thing",
  [],
  [null],
  [{}],
  [[]],
  {},
  cyclic,
  Object.create(null),
  { kty: 1 },
  { bytes: 1 },
  { method: "basic" },
  new Uint8Array(),
  new Map(),
  () => 1,
];

async function outcome(name, values) {
  let mayFail = synchronous.includes(name);
  try {
    const result = Reflect.get(corimkit, name)(...values);
    // An asynchronous function must reject, and not throw.
    mayFail = true;
    await (await result)?.close?.();
    return "accepted";
  } catch (error) {
    return mayFail && error instanceof corimkit.CorimkitError && error.code !== "internal"
      ? "refused"
      : error;
  }
}

t.test("with the files of the examples", async (t) => {
  await enterExampleFolder(t);
  const sandbox = await corimkit.startSandbox({ store: "received" });
  t.teardown(() => sandbox.close());

  await t.test("any wrong argument or option of any function is a CorimkitError", async (t) => {
    const calls = rightCalls(sandbox.url);
    for (const [name, options] of declaredOptions()) {
      const right = calls[name];
      const changes = [
        ...right.map((_, index) => [`argument ${index}`, (value) => right.with(index, value)]),
        ...options.map((option) => [option, (value) => right.with(-1, { ...right.at(-1), [option]: value })]),
      ];
      const faults = [];
      const first = await outcome(name, right);
      for (const [what, change] of changes) {
        const isOptions = what === `argument ${right.length - 1}`;
        // Without a root, a scan would be of this machine.
        const others = name === "scanInventory" && (isOptions || what === "root") ? [-1, []] : oftenWrong;
        for (const value of [...alwaysWrong, ...others]) {
          const result = await outcome(name, change(value));
          if (result !== "refused" && !(result === "accepted" && others.includes(value)))
            faults.push(`${what} = ${inspect(value)}: ${result}`);
        }
      }
      t.strictSame([first, faults], ["accepted", []], name);
    }
  });

  await t.test("the error names the place, and never repeats text", async (t) => {
    await t.rejects(corimkit.verifyCorim("signed.cbor", { trustAnchors: ["public.pem", 5] }), {
      code: "usage",
      message: /^error\[usage\]: options.trustAnchors\[1\]: expected a path, .*, found 5$/,
    });
    await t.rejects(corimkit.verifyCorim("signed.cbor", { key, allowExpired: "false" }), {
      message: /allowExpired: expected true or false, found text$/,
    });
  });

  await t.test("null does not turn verification off", async (t) => {
    for (const option of ["key", "trustAnchors"]) {
      await t.rejects(corimkit.exportReferenceValues("signed.cbor", { [option]: null }), {
        code: "not-verified",
      });
    }
  });

  await t.test("an unknown option is a notice, and another function's is none", async (t) => {
    const { findings } = await corimkit.validateComid("comid.cbor", { strict: true, maxsize: 1, key });
    const message = 'there is no such option, so it has no effect; did you mean "maxSize"?';
    t.strictSame(findings, [{ code: "usage", severity: "notice", message, path: "options.maxsize" }]);
  });

  await t.test("what JavaScript callers got away with still works", async (t) => {
    const comid = { bytes: readFileSync("comid.cbor"), findings: [] };
    const loose = { comids: new Set([comid]), cots: null, strict: 1, maxSize: "100000", target: undefined };
    const plain = await corimkit.createCorim({}, { comids: ["comid.cbor"] });
    t.strictSame((await corimkit.createCorim({}, loose)).bytes, plain.bytes);
    await t.rejects(corimkit.createCorim({}, { ...loose, maxSize: "10" }), { code: "limit-size" });
  });
});
