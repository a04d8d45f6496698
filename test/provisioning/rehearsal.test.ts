import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { existsSync, readdirSync } from "node:fs";
import { connect } from "node:net";
import t from "tap";
import { signCorim, startSandbox, submitCorim } from "../../dist/index.js";
import { Sessions, stateOf } from "../../src/provisioning/sandbox/sessions.js";
import { bundle, workspace } from "../support/command.js";
import { needs } from "../support/needs.js";
import { cbor, codesOf, comidNotation, corimNotation, errorsOf, meta } from "../support/samples.js";
import { pki } from "../support/tls.js";

const corim = cbor(corimNotation());
const numbered = (index) => cbor(corimNotation(`, 3: 32("a:${index}")`));
const fileOf = (bytes) => `store/${createHash("sha256").update(bytes).digest("hex")}.cbor`;
const post = (url, body, headers) =>
  fetch(url, { method: "POST", headers: { "content-type": "application/rim+cbor", ...headers }, body });

async function sandboxIn(t, space, options) {
  const sandbox = await startSandbox({ store: space.path("store"), ...options });
  t.teardown(() => sandbox.close());
  return sandbox.url;
}

async function commandIn(t, space, flags, env) {
  const words = `sandbox --store store --port 0 ${flags}`.trim().split(" ");
  const variables = Object.entries({ HOME: space.dir, ...env }).map((pair) => pair.join("="));
  const child = spawn("env", ["-i", ...variables, process.execPath, bundle, ...words], { cwd: space.dir });
  t.teardown(() => child.kill());
  const [[banner], [remark]] = await Promise.all([once(child.stdout, "data"), once(child.stderr, "data")]);
  return { child, url: /https?:\S+/.exec(String(banner))[0], remark: String(remark) };
}

t.test(
  "a pipeline rehearses TLS, a login, trust anchors and polling at once",
  needs("openssl"),
  async (t) => {
    const space = pki(t, { "unsigned.cbor": corim });
    for (const name of ["client", "stranger"]) {
      space.write(`${name}.cbor`, (await signCorim(corim, { ...space.identity(name), meta })).bytes);
    }
    const env = { CORIMKIT_PASSWORD: "secret" };
    const flags =
      "--tls-cert server.crt --tls-key server.key --client-ca ca.crt -U u --trust-anchors ca.crt --async";
    const { url, remark } = await commandIn(t, space, flags, env);
    t.match(remark, /no verifier.*Veraison/);
    const submit = (more) =>
      space.corimkit(
        `corim submit -s ${new URL(url).origin} -E ca.crt --client-cert client.crt --client-key client.key ${more}`,
        { env },
      );
    t.match(submit("-f client.cbor"), { status: 1, stderr: /401.*basic authentication/ });
    t.match(submit("-f client.cbor -a basic -U u -P hunter2"), { status: 1, stderr: /401.*wrong username/ });
    t.match(submit("-f stranger.cbor -a basic -U u"), {
      status: 1,
      stderr: /submit-refused.*chain-untrusted/,
    });
    t.match(submit("-f unsigned.cbor -a basic -U u"), { status: 1, stderr: /submit-refused.*unsigned/ });
    t.match(space.corimkit(`corim submit -f client.cbor -s ${url} -i`), {
      status: 1,
      stderr: /--client-cert/,
    });
    t.strictSame(readdirSync(space.path("store")), []);
    t.match(submit("-f client.cbor -a basic -U u"), { status: 0, stderr: /^$/ });
    t.strictSame(space.read(fileOf(space.read("client.cbor"))), space.read("client.cbor"));
  },
);

t.test("wrong options stop the start", needs("openssl"), async (t) => {
  const { path, identity } = pki(t, { empty: "" });
  const cases = [
    [{ trustAnchors: [path("missing")] }, "file-missing"],
    [{ trustAnchors: [path("ca.key")] }, "wrong-kind"],
    [{ trustAnchors: [path("empty")] }, "wrong-kind"],
    [{ tlsCert: identity("server").cert, tlsKey: identity("client").key }, "key-mismatch"],
    [{ tlsKey: path("server.key") }, "usage"],
    [{ clientCas: [path("ca.crt")] }, "usage"],
    [{ username: "u" }, "usage"],
    [{ password: "p" }, "usage"],
    [{ profiles: ["a\nb"] }, "usage"],
  ];
  for (const [options, code] of cases) {
    const started = startSandbox({ store: path("store"), ...options }).then(({ close }) => close());
    t.strictSame(await codesOf(started), [code], Object.keys(options).join());
  }
});

t.test("settings that are meant for other commands do not change the sandbox", async (t) => {
  const env = { COCLI_USERNAME: "u", COCLI_PASSWORD: "p", CORIMKIT_TARGET: "cocli-1.0" };
  const { url } = await commandIn(t, workspace(t), "", env);
  t.match(await (await post(url, corim)).json(), { status: "success" });
});

t.test("an asynchronous session is guarded, and ends with DELETE", async (t) => {
  const space = workspace(t);
  const url = await sandboxIn(t, space, { async: true, username: "u", password: "p" });
  const headers = { authorization: `Basic ${btoa("u:p")}` };
  const reply = await post(url, corim, headers);
  t.match([reply.status, await reply.json()], [201, { status: "processing" }]);
  t.ok(existsSync(space.path(fileOf(corim))), "it is stored before the 201");
  const location = new URL(reply.headers.get("location"), url);
  const statusOf = async (method, headers) => (await fetch(location, { method, headers })).status;
  t.equal(await statusOf("GET"), 401);
  t.equal(await statusOf("DELETE"), 401);
  t.equal(await statusOf("GET", headers), 200);
  t.equal(await statusOf("DELETE", headers), 204);
  t.equal(await statusOf("GET", headers), 404);
});

t.test("sessions are bounded in number, and expire", async (t) => {
  const sessions = new Sessions();
  const [first, ...rest] = Array.from({ length: 1001 }, () => sessions.open(0));
  t.equal(rest.indexOf(undefined), 999);
  first.verdict = { status: "success" };
  t.strictSame([stateOf(first, 0).status, stateOf(first, 1000).status], ["processing", "success"]);
  t.equal(sessions.find(first.id, 299_999), first);
  t.equal(sessions.find(first.id, 300_000), undefined);
  t.ok(sessions.open(300_000));
});

t.test("with a target and a profile, the command that the error names leads to success", async (t) => {
  const space = workspace(t);
  space.corimkit("init --kind psa");
  space.corimkit("build -o new.cbor");
  for (const flags of [
    "--target veraison-2511 --profile http://arm.com/psa/iot/1",
    "--target veraison-2608",
  ]) {
    const { url } = await commandIn(t, space, flags);
    for (const server of [new URL(url).origin, url]) {
      const { status, stderr } = space.corimkit(`corim submit -f new.cbor -s ${server}`);
      const [, command] = /corimkit (convert .*converted\.cbor)/.exec(stderr);
      t.strictSame([status, command], [1, `convert new.cbor ${flags} -o converted.cbor`]);
      t.equal(/not sent/.test(stderr), server !== url);
      space.corimkit(command);
      t.match(space.corimkit(`corim submit -f converted.cbor -s ${server}`), { status: 0 });
    }
  }
});

t.test("a CoRIM that every newer target writes alike fits each of them", async (t) => {
  const apiServer = await sandboxIn(t, workspace(t), { target: "veraison-2608" });
  // Only one without a profile is written alike, so it is read, and then refused for that.
  t.match(await errorsOf(submitCorim(corim, { apiServer })), [
    { code: "submit-refused", message: /needs a profile/ },
  ]);
  t.match(await errorsOf(submitCorim(cbor(`{0: "id", 1: [<<506(${comidNotation()})>>]}`), { apiServer })), [
    { code: "media-type", message: /--target veraison-2608/ },
  ]);
});

for (const flags of ["", "--async"]) {
  t.test(`50 submissions at once all outlive a kill ${flags}`, async (t) => {
    const space = workspace(t);
    const { child, url } = await commandIn(t, space, flags);
    const bodies = Array.from({ length: 50 }, (_, index) => numbered(index));
    await Promise.all(bodies.map((body) => submitCorim(body, { apiServer: url })));
    child.kill("SIGKILL");
    t.strictSame(
      bodies.map((body) => space.read(fileOf(body))),
      bodies,
    );
  });
}

t.test("a kill amid submissions loses none that was acknowledged", async (t) => {
  const space = workspace(t);
  const { child, url } = await commandIn(t, space, "--async");
  const acknowledged = [];
  await Promise.allSettled(
    Array.from({ length: 50 }, async (_, index) => {
      const { status } = await post(url, numbered(index));
      if (status === 201 && acknowledged.push(numbered(index)) === 10) child.kill("SIGKILL");
    }),
  );
  t.ok(acknowledged.length >= 10);
  t.strictSame(
    acknowledged.map((body) => space.read(fileOf(body))),
    acknowledged,
  );
});

t.test("an oversized body is refused before it is read", async (t) => {
  const apiServer = await sandboxIn(t, workspace(t), { maxSize: 1000 });
  const { port, pathname } = new URL(apiServer);
  const begin = (headers) => {
    const socket = connect({ port: Number(port), host: "127.0.0.1", allowHalfOpen: true });
    t.teardown(() => socket.destroy());
    socket.write(
      `POST ${pathname} HTTP/1.1\r\nHost: x\r\nContent-Type: application/rim+cbor\r\n${headers}\r\n\r\n`,
    );
    return socket.on("error", () => socket.destroy());
  };
  const answer = async (socket) => String(await once(socket, "data")).split("\r\n")[0];
  t.match(await answer(begin("Content-Length: 1001")), "413");
  t.match(await answer(begin("Content-Length: 1001\r\nExpect: 100-continue")), "413");
  t.match(await answer(begin("Content-Length: 1000\r\nExpect: 100-continue")), "100 Continue");

  const endless = begin("Transfer-Encoding: chunked");
  const chunk = `10000\r\n${"x".repeat(0x10000)}\r\n`;
  const flood = () => endless.write(chunk, (error) => error || setImmediate(flood));
  flood();
  t.match(await answer(endless), "413");
  await new Promise((resolve) => endless.once("close", resolve));
  t.ok(endless.bytesWritten < 64 << 20, "the sandbox stops reading, and hangs up");

  const large = cbor(corimNotation(`, -1: "${"x".repeat(200_000)}"`));
  t.match(await errorsOf(submitCorim(large, { apiServer })), [{ message: /413.*1000 bytes/ }]);
  t.strictSame(await errorsOf(submitCorim(corim, { apiServer })), []);
});
