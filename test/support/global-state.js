// Imports the library at argv[2], uses every heavy part of it, and prints what changed around it, as JSON.
import { createHash } from "node:crypto";
import { readdirSync } from "node:fs";
import http from "node:http";
import https from "node:https";
import tls from "node:tls";
import { pathToFileURL } from "node:url";
import { decode, encode, Tag } from "cbor-x";

/** Everything that can be reached from these objects in a few steps, by its path. Getters are not run. */
function snapshot() {
  const found = new Map();
  const visit = (path, object, depth) => {
    for (const key of Reflect.ownKeys(object)) {
      const { value, get } = Object.getOwnPropertyDescriptor(object, key);
      const name = `${path}.${String(key)}`;
      found.set(name, get ?? value);
      if (depth > 0 && Object(value) === value && value !== globalThis && value !== process) {
        visit(name, value, depth - 1);
      }
    }
  };
  visit("globalThis", globalThis, 2);
  visit("env", process.env, 0);
  for (const [name, module] of Object.entries({ http, https, tls, process })) visit(name, module, 0);
  for (const name of process.eventNames()) found.set(`on ${String(name)}`, process.listenerCount(name));
  found.set("place", `${process.cwd()} ${process.umask()} ${process.exitCode}`);
  // cose-kit claims tag 18 in its cbor-x, and our encoder has extensions too.
  found.set("cbor-x reads", decode(Buffer.from("d28440a04040", "hex")).constructor);
  found.set("cbor-x writes", encode([new Tag(1, 18), new Map([[1, 2n]]), Uint8Array.of(1)]).toString("hex"));
  // This is only Node's own list of what it has loaded.
  return new Map([...found].filter(([name]) => !/^process\.moduleLoadList/.test(name)));
}

async function use(library) {
  const { url, close } = await library.startSandbox({ store: "store", port: 0 });
  const { bytes } = await library.buildRelease("corimkit.yaml", { key: "signer.key", cert: "signer.crt" });
  await library.verifyCorim(bytes, { trustAnchors: ["ca.crt"] });
  await library.inspect(bytes, { diag: true });
  await library.convert(bytes, { to: "yaml", allowLoss: true });
  await library.fingerprint(["."]);
  await library.generateKey();
  await library.submitCorim(bytes, { apiServer: url });
  await close();
}

// Node defines many globals on first use, and sets up its streams and its own fetch then.
for (const name of Object.getOwnPropertyNames(globalThis)) globalThis[name];
void [process.stdout, process.stderr, createHash("sha256"), tls.rootCertificates];

const entry = pathToFileURL(process.argv[2]);
const before = snapshot();
const library = await import(entry);
await use(library);
// The chunks that no call above has loaded.
for (const name of readdirSync(new URL(".", entry))) {
  if (/^index-.*\.js$/.test(name)) await import(new URL(name, entry));
}
const after = snapshot();
const names = new Set([...before.keys(), ...after.keys()]);
console.log(JSON.stringify([...names].filter((name) => !Object.is(before.get(name), after.get(name)))));
