import t from "tap";
import { submitCorim } from "../../dist/index.js";
import { cbor, codesOf, corimNotation, errorsOf } from "../support/samples.js";
import { everyStep, serve } from "../support/server.js";

const corim = cbor(corimNotation());

t.test("a server's echo of a password or a query is masked", async (t) => {
  const password = "pässw!rd(1)";
  const echoes = [
    encodeURIComponent(password),
    Buffer.from(password).toString("latin1"),
    Buffer.from(`u:${password}`).toString("base64url"),
    "TOPSECRET",
  ];
  const { url } = await serve(t, () => ({ status: 404, body: { detail: echoes.join(" ") } }));
  const auth = { method: "basic", username: "u", password };
  t.match(await errorsOf(submitCorim(corim, { apiServer: `${url}?key=TOPSECRET`, auth })), [
    { message: "404: *** *** *** ***)" },
  ]);
});

t.test("a password in the URL is refused, also where it looks like a port", async (t) => {
  const { origin, requests } = await serve(t, everyStep);
  t.strictSame(
    [await codesOf(submitCorim(corim, { apiServer: `${origin}/secret@host` })), requests],
    [["usage"], []],
  );
});

t.test("a password that was turned down is not sent again", async (t) => {
  const { origin, url, requests } = await serve(t, (request) => {
    if (request.method === "GET") return { status: 401, body: "" };
    return requests.length > 2 ? { status: 400, body: { error: "invalid_grant" } } : everyStep(request);
  });
  const auth = {
    method: "oauth2",
    tokenUrl: `${origin}/token`,
    clientId: "c",
    clientSecret: "s",
    username: "u",
    password: "p",
  };
  t.strictSame(await codesOf(submitCorim(corim, { apiServer: url, auth })), ["authentication"]);
  t.equal(requests.filter((request) => request.url === "/token").length, 2);
});
