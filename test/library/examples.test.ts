import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import t from "tap";
import ts from "typescript";
import * as corimkit from "../../dist/index.js";
import { root } from "../support/needs.js";
import { builtTypes, parseDeclarations } from "../support/types.js";
import { enterExampleFolder, typeErrors } from "./support.js";

const declared = parseDeclarations(readFileSync(builtTypes(), "utf8"));
const examples = new Map(
  declared.statements.filter(ts.isFunctionDeclaration).map((declaration) => {
    const tag = ts.getJSDocTags(declaration).find(({ tagName }) => tagName.text === "example");
    return [declaration.name.text, /^```ts\n(.*)```$/s.exec(tag?.comment)?.[1] ?? ""];
  }),
);

/** What the types promise. It is compiled and not run. */
const typed = `import * as corimkit from "corimkit";
import type { FindingCode, Input, Json, Template, VerifyOptions } from "corimkit";
import * as web from "corimkit/web";
declare const [bytes, buffer, key, pair]: [Uint8Array, ArrayBuffer, JsonWebKey, CryptoKeyPair];

const { template } = await corimkit.displayComid(buffer);
const vendor: string | undefined = template.triples["reference-values"]?.[0]?.environment.class?.vendor;
await corimkit.createComid(template);
await corimkit.createCoswid([(await corimkit.displayCoswid(bytes)).template].flat()[0]!);
const value = { digests: [[1, bytes]], svn: { type: "min-value", value: 2n ** 60n }, "raw-value": bytes };
const measured = { environment: { class: { vendor } }, measurements: [{ value }] };
const comid: Template.Comid = { triples: { "reference-values": [measured] } };
// @ts-expect-error A misspelt key is found.
await corimkit.createComid({ tripples: {} });
// @ts-expect-error A number is no key.
await corimkit.verifyCorim(bytes, { key: 1 });
await web.verifyCorim(new DataView(buffer), { key, trustAnchors: [pair.publicKey], payload: buffer });
await corimkit.signCorim(buffer, { key: pair.publicKey, meta: { signer: { name: "a" } },
  signer: (data) => crypto.subtle.sign("Ed25519", pair.privateKey, data) });
const later: FindingCode = "a-code-of-a-later-release";

// Programs that were written when every template was Json.
declare const options: VerifyOptions;
const input: Input | undefined = options.key;
await corimkit.verifyCorim(bytes, options);
const all: Json[] = [template, (await corimkit.displayCots(bytes)).template, (await corimkit.displayCorim(bytes)).corim];
const byName: Json | undefined = template[String(input)];
const record = template as Record<string, Json>;
const own = template as { triples: { "reference-values": { measurements: { value: { digests: string[] } }[] }[] } };
const list = (await corimkit.displayCoswid(bytes)).template as Json[];
`;

t.test("each function's declaration has an example of it, which compiles and runs", async (t) => {
  const functions = Object.keys(corimkit).filter((name) => /^[a-z]/.test(name));
  t.strictSame(
    functions.filter((name) => !examples.get(name)?.includes(`${name}(`)),
    [],
  );

  const space = await enterExampleFolder(t);
  mkdirSync("node_modules");
  symlinkSync(root, "node_modules/corimkit");
  const files = [...examples].map(([name, code]) => space.write(`${name}.mts`, code));
  t.strictSame(typeErrors([...files, space.write("typed.mts", typed)]), []);

  const compilerOptions = { module: ts.ModuleKind.ESNext, target: ts.ScriptTarget.ESNext };
  for (const [name, code] of examples) {
    space.write(`${name}.mjs`, ts.transpileModule(code, { compilerOptions }).outputText);
  }
  space.write("all.mjs", functions.map((name) => `await import("./${name}.mjs");`).join("\n"));
  const { status, stdout, stderr } = space.run([process.execPath, "all.mjs"]);
  t.strictSame([status, stderr], [0, ""]);
  t.notMatch(stdout, "undefined", "each finds what it prints");
});
