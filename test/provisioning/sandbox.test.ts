import { createHash } from "node:crypto";
import { once } from "node:events";
import { readdirSync, rmSync } from "node:fs";
import t from "tap";
import { generateKey, signCorim, startSandbox } from "../../dist/index.js";

import { workspace } from "../support/command.js";
import { cbor, codesOf, comidNotation, corimNotation, meta } from "../support/samples.js";

const corim = cbor(corimNotation(', 3: 32("a:b")'));
const name = createHash("sha256").update(corim).digest("hex");

async function sandboxIn(t, options) {
  const space = workspace(t);
  const sandbox = await startSandbox({ store: space.path("store"), ...options });
  t.teardown(() => sandbox.close());
  const post = async (body, type = "application/rim+cbor") => {
    const reply = await fetch(sandbox.url, { method: "POST", headers: { "content-type": type }, body });
    return { http: reply.status, ...(await reply.json()) };
  };
  return { ...space, url: sandbox.url, post };
}

t.test("what the command acknowledged is in the store, even if it is then killed", async (t) => {
  const space = workspace(t, { "corim.cbor": corim });
  const sandbox = space.startCorimkit("sandbox --store store --port 0");
  t.teardown(() => sandbox.kill());
  const [url] = /http:\/\/127\.0\.0\.1:\S+/.exec(String(await once(sandbox.stdout, "data")));
  t.match(space.corimkit(`corim submit -f corim.cbor -s ${url}`), {
    status: 0,
    stdout: `>> "corim.cbor" submit ok\n>> id "id", SHA-256 ${name}\n`,
  });
  sandbox.kill("SIGKILL");
  t.strictSame(space.read(`store/${name}.cbor`), corim);
  t.match(JSON.parse(space.read(`store/${name}.json`)), {
    version: 1,
    "corim-id": "id",
    "media-type": 'application/rim+cbor; profile="a:b"',
  });
});

t.test("a bad CoRIM is refused with HTTP 200, and nothing is stored", async (t) => {
  const { post, path, corimkit } = await sandboxIn(t);
  const { bytes: key } = await generateKey();
  const { bytes: signed } = await signCorim(corim, {
    key,
    meta,
    cert: corimkit("key cert -k - --subject s -o -", { input: key }).bytes,
  });
  const cases = [
    [/cbor-truncated/, corim.subarray(0, 30)],
    [/this is a CoMID/, cbor(comidNotation())],
    [/digest-length/, cbor(corimNotation("", comidNotation("{1: {2: [[1, h'00']]}}")))],
    [/not binary/, corim.toString("base64")],
    [/send it as application\/rim\+cbor/, corim, "application/rim+cose"],
    [/profile/, corim, 'application/rim+cbor; profile="a:c"'],
    [/signature-invalid/, Buffer.from(signed).fill(0x55, signed.length - 4), "application/rim+cose"],
  ];
  for (const [reason, body, type] of cases) {
    t.match(await post(body, type), { http: 200, status: "failed", "failure-reason": reason });
  }
  t.match(await post(corim, "text/plain"), { http: 415 });
  t.strictSame(readdirSync(path("store")), []);
  t.match(await post(signed, "application/rim+cose"), { status: "success" });
});

t.test("a body over the size limit is refused", async (t) => {
  t.match(await (await sandboxIn(t, { maxSize: corim.length })).post(corim), { status: "success" });
  t.match(await (await sandboxIn(t, { maxSize: corim.length - 1 })).post(corim), { http: 413 });
});

t.test("what cannot be stored is not acknowledged", async (t) => {
  const { post, path, write } = await sandboxIn(t);
  rmSync(path("store"), { recursive: true });
  write("store", "a file in place of the folder");
  t.match(await post(corim), { http: 500 });
});

t.test("a port that is taken is named", async (t) => {
  const { url, path } = await sandboxIn(t);
  t.strictSame(await codesOf(startSandbox({ store: path("store"), port: Number(new URL(url).port) })), [
    "listen",
  ]);
});
