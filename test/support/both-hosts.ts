// The verifying functions of the library. Each call is also made in corimkit/web, and the file's tests fail if the two differ.
import { readFileSync, statSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import t from "tap";
import * as node from "../../dist/index.js";
import * as web from "../../dist/web.js";

const inputNames = [
  "key",
  "trustAnchors",
  "crls",
  "intermediates",
  "timestampAnchors",
  "payload",
  "signature",
];

/** All that corimkit/web may refuse where Node gives a verdict. */
const webLimits =
  /WebCrypto cannot verify (?:DSA|\S+ with (?:MD5|SHA-224|SHA3)|RSA-PSS with \S+ and a mask|ECDSA with a key of type)|reads no private key/;

class NoFile extends Error {}

function asBytes(input) {
  if (Array.isArray(input)) return input.map(asBytes);
  if (typeof input !== "string") return input;
  if (input.length > 1000 || !statSync(input, { throwIfNoEntry: false })?.isFile()) throw new NoFile();
  return { file: input, bytes: new Uint8Array(readFileSync(input)) };
}

/** Nothing, for a call that names a folder, a variable or a missing file. */
function withoutPaths(input, options) {
  try {
    const inputs = inputNames.filter((name) => name in options).map((name) => [name, asBytes(options[name])]);
    return [asBytes(input), { ...options, ...Object.fromEntries(inputs) }];
  } catch (error) {
    if (error instanceof NoFile) return undefined;
    throw error;
  }
}

/** As JSON, since Node's bytes are Buffers and each bundle has its own classes. */
function plain(value) {
  return JSON.parse(
    JSON.stringify(value, function (key, part) {
      if (this[key] instanceof Uint8Array) return Buffer.from(this[key]).toString("hex");
      return typeof part === "bigint" ? String(part) : part;
    }),
  );
}

const outcomeOf = (call) =>
  call.then(plain, (error) => ({ refused: plain(error.findings ?? String(error)) }));

function inBoth(inNode, inWeb) {
  return async (input, options = {}) => {
    const forWeb = withoutPaths(input, options);
    const result = inNode(input, options);
    const wanted = await outcomeOf(result);
    // Both judge at the same moment.
    if (forWeb && wanted.at) forWeb[1].at ??= new Date(wanted.at);
    const found = forWeb ? await outcomeOf(inWeb(...forWeb)) : wanted;
    if (!isDeepStrictEqual(found, wanted) && !webLimits.test(JSON.stringify(found.refused)))
      t.fail("the outcome differs in corimkit/web", { found, wanted });
    return result;
  };
}

export const verifyCorim = inBoth(node.verifyCorim, web.verifyCorim);
export const verifyCoswid = inBoth(node.verifyCoswid, web.verifyCoswid);
export const verifySwid = inBoth(node.verifySwid, web.verifySwid);
