import t from "tap";
import { submitCorim } from "../../dist/index.js";
import { cbor, corimNotation, errorsOf } from "../support/samples.js";
import { everyStep, serve, session } from "../support/server.js";

const corim = cbor(corimNotation());
const location = { location: "/session/1" };
const created = session({ status: "processing" }, 201, location);
const success = session({ status: "success" });
const deleted = { status: 204, body: "" };
const lost = undefined;

/** Gives the replies in turn, and the last one from then on. */
async function replay(t, replies) {
  const server = await serve(t, (_, response) => {
    const reply = replies.length > 1 ? replies.shift() : replies[0];
    if (reply === lost) response.destroy();
    return reply;
  });
  return { apiServer: server.url, methods: () => server.requests.map(({ method }) => method).join(" ") };
}

t.test("a session that never ends is deleted once the time is up", async (t) => {
  const { apiServer, methods } = await replay(t, [created, session({ status: "processing" })]);
  t.match(await errorsOf(submitCorim(corim, { apiServer, timeout: 2 })), [
    { code: "timeout", message: /still processing.*`timeout`.*may have stored/ },
  ]);
  t.match(methods(), /^POST( GET)* DELETE$/);
});

t.test("a poll that is lost or meets a busy gateway is made again, but never the POST", async (t) => {
  const busy = { status: 503, headers: { "retry-after": "0" }, body: "" };
  const { apiServer, methods } = await replay(t, [created, lost, busy, success, deleted]);
  t.strictSame((await submitCorim(corim, { apiServer })).findings, []);
  t.equal(methods(), "POST GET GET GET DELETE");
  for (const reply of [busy, lost]) {
    const { apiServer, methods } = await replay(t, [reply]);
    t.match(await errorsOf(submitCorim(corim, { apiServer })), [{ message: /may have stored/ }]);
    t.equal(methods(), "POST");
  }
});

t.test("a poll that brings no session is neither a success nor a refusal", async (t) => {
  const page = { status: 200, headers: { "content-type": "text/html" }, body: "success" };
  for (const reply of [page, { status: 404, body: "" }]) {
    const { apiServer, methods } = await replay(t, [created, reply, deleted]);
    t.match(await errorsOf(submitCorim(corim, { apiServer })), [
      { code: "server-reply", message: /may have stored/ },
    ]);
    t.equal(methods(), "POST GET DELETE");
  }
});

t.test("a 201 without a body is polled, and one that has ended is only deleted", async (t) => {
  const bare = await replay(t, [{ status: 201, headers: location, body: "" }, success, deleted]);
  await submitCorim(corim, { apiServer: bare.apiServer });
  t.equal(bare.methods(), "POST GET DELETE");
  const ended = await replay(t, [session({ status: "success" }, 201, location), deleted]);
  await submitCorim(corim, { apiServer: ended.apiServer });
  t.equal(ended.methods(), "POST DELETE");
});

t.test("a failed delete changes no verdict, even under --strict", async (t) => {
  for (const failed of [lost, { status: 500, body: "" }]) {
    const { apiServer } = await replay(t, [created, success, failed]);
    t.match((await submitCorim(corim, { apiServer, strict: true })).findings, [
      { severity: "notice", message: /not deleted/ },
    ]);
  }
});

t.test("a token that expires during the polls is renewed", async (t) => {
  let tokens = 0;
  const { origin, url, requests } = await serve(t, (request) => {
    if (request.url === "/token") return { status: 200, body: { access_token: `token-${++tokens}` } };
    const stale = request.method === "GET" && request.headers.authorization === "Bearer token-1";
    return stale ? { status: 401, body: "" } : everyStep(request);
  });
  const auth = {
    method: "client-credentials",
    clientId: "c",
    clientSecret: "s",
    tokenUrl: `${origin}/token`,
  };
  await submitCorim(corim, { apiServer: url, auth });
  t.strictSame(
    requests
      .filter(({ url }) => url !== "/token")
      .map(({ method, headers }) => `${method} ${headers.authorization}`),
    ["POST Bearer token-1", "GET Bearer token-1", "GET Bearer token-2", "DELETE Bearer token-2"],
  );
});
