import t from "tap";
import { submitCorim } from "../../dist/index.js";
import { workspace } from "../support/command.js";
import { needs } from "../support/needs.js";
import { cbor, codesOf, corimNotation, errorsOf } from "../support/samples.js";
import { everyStep, serve, session } from "../support/server.js";
import { pki } from "../support/tls.js";

const corim = cbor(corimNotation());
const files = { "c.cbor": corim };
const client = ({ origin }) => ({
  method: "client-credentials",
  clientId: "c",
  clientSecret: "s",
  tokenUrl: `${origin}/token`,
});

t.test("without a user, OAuth2 is the client credentials grant", async (t) => {
  const { origin, url, requests } = await serve(t, everyStep);
  const { corimkitAsync } = workspace(t, files);
  // The example of RFC 6749, section 4.4.2.
  const line = `corim submit -f c.cbor -s ${url} -C s6BhdRkqt3 -S gX1fBat3bV -T ${origin}/token`;
  for (const mode of ["oauth2", "client-credentials"]) {
    t.match(await corimkitAsync(`${line} -a ${mode}`), { status: 0, stderr: /^$/ });
    const [token, ...rest] = requests.splice(0);
    t.equal(token.headers.authorization, "Basic czZCaGRSa3F0MzpnWDFmQmF0M2JW");
    t.equal(String(token.body), "grant_type=client_credentials");
    t.strictSame(
      rest.map(({ headers }) => headers.authorization),
      Array(3).fill("Bearer the-token"),
    );
  }
  t.match(await corimkitAsync(`${line} -a oauth2 -U u`), { status: 2, stderr: /needs --password/ });
  await corimkitAsync(`${line} -a oauth2 --scope provision`);
  t.equal(String(requests[0].body), "grant_type=client_credentials&scope=provision");
});

t.test("cocli's config file and variables give the password grant", async (t) => {
  const { origin, url, requests } = await serve(t, everyStep);
  const config = `api_server: ${url}\nauth: oauth2\nusername: u\npassword: old\nclient_id: c\nclient_secret: a b+~\ntoken_url: ${origin}/token\n`;
  const { corimkitAsync } = workspace(t, { ...files, "cocli.yaml": config });
  t.match(
    await corimkitAsync("corim submit -f c.cbor --config cocli.yaml", { env: { COCLI_PASSWORD: "new" } }),
    {
      status: 0,
      stderr: /^$/,
    },
  );
  t.equal(String(requests[0].body), "grant_type=password&username=u&password=new&scope=openid");
  t.equal(atob(requests[0].headers.authorization.slice(6)), "c:a+b%2B~", "RFC 6749, appendix B");
});

t.test("a token endpoint that wants the secret in the form gets it there", async (t) => {
  const server = await serve(t, (request) =>
    request.url === "/token" && request.headers.authorization
      ? { status: 401, body: { error: "invalid_client" } }
      : everyStep(request),
  );
  await submitCorim(corim, { apiServer: server.url, auth: client(server) });
  t.equal(String(server.requests[1].body), "grant_type=client_credentials&client_id=c&client_secret=s");
});

t.test("a wrong password is tried once, and the endpoint's words are not repeated", async (t) => {
  const server = await serve(t, ({ body }) => ({
    status: 401,
    body: { error: "invalid_grant", error_description: String(body) },
  }));
  const auth = { ...client(server), method: "oauth2", username: "u", password: "hunter2" };
  const [{ code, message }] = await errorsOf(submitCorim(corim, { apiServer: server.url, auth }));
  t.equal(code, "authentication");
  t.match(message, /invalid_grant.*`password`.*not sent/);
  t.notMatch(message, /hunter2/);
  t.equal(server.requests.length, 1);
});

t.test("no redirect takes credentials to another origin", async (t) => {
  const other = await serve(t, everyStep);
  for (const step of ["/token", "/submit", "/session/1"]) {
    const server = await serve(t, (request) =>
      request.url === step
        ? { status: 307, headers: { location: other.origin + step }, body: "" }
        : everyStep(request),
    );
    t.match(await errorsOf(submitCorim(corim, { apiServer: server.origin, auth: client(server) })), [
      { message: step === "/token" ? /307.*not sent/ : /307.*may have stored/ },
    ]);
  }
  t.strictSame(other.requests, []);
});

t.test("a secret that the server echoes is masked in any spelling, and its text stays text", async (t) => {
  const password = 'p@ss "word"';
  const echoes = [password, encodeURIComponent(password), "p%40ss+%22word%22", "the-token", "client-secret"];
  const server = await serve(t, (request) =>
    request.url === "/token"
      ? everyStep(request)
      : session({ status: "failed", "failure-reason": `\u001b[2J${echoes.map((echo) => `x${echo}x`)}` }),
  );
  const line = `corim submit -f c.cbor -s ${server.url} -a oauth2 -U u -C c -S client-secret -T ${server.origin}/token`;
  const { stderr } = await workspace(t, files).corimkitAsync(line, { env: { CORIMKIT_PASSWORD: password } });
  t.equal(
    stderr,
    `c.cbor: error[submit-refused]: the server refused it: \\u001b[2J${echoes.map(() => "x***x")}\n`,
  );
});

t.test("a config file that cannot be read does not show its password", async (t) => {
  const { url } = await serve(t, everyStep);
  const { corimkit, write } = workspace(t, files);
  for (const value of [
    '"hunter2',
    "@hunter2",
    "*hunter2",
    "!hunter2 x",
    "a: hunter2",
    "|hunter2",
    "[hunter2",
  ]) {
    write("config.yaml", `auth: basic\nusername: u\npassword: ${value}\n`);
    const { stdout, stderr } = corimkit(`corim submit -f c.cbor -s ${url} --dry-run --config config.yaml`);
    t.notMatch(stdout + stderr, /hunter2/, value);
  }
});

t.test(
  "--ca-cert, --insecure and a client certificate hold for every request",
  needs("openssl"),
  async (t) => {
    const space = pki(t, files);
    const tls = { ...space.identity("server"), ca: space.read("ca.crt"), requestCert: true };
    const { origin, requests } = await serve(t, everyStep, tls);
    const line = `corim submit -f c.cbor -s ${origin} -a oauth2 -C c -T ${origin}/token`;
    space.write("both.pem", Buffer.concat([space.read("client.key"), space.read("client.crt")]));
    const ways = [
      ["-E ca.crt --client-cert client.crt --client-key client.key"],
      ["-i --client-cert both.pem"],
      ["-E ca.crt", { CORIMKIT_CLIENT_CERT: "client.crt", COCLI_CLIENT_KEY: "client.key" }],
    ];
    for (const [flags, env] of ways) {
      t.match(await space.corimkitAsync(`${line} ${flags}`, { env }), { status: 0, stderr: /^$/ }, flags);
      t.equal(String(requests[1].body), "grant_type=client_credentials&client_id=c", "RFC 8705");
      t.strictSame(
        requests.splice(0).map(({ client }) => client),
        Array(5).fill("client"),
      );
    }

    const submit = (options) =>
      submitCorim(corim, { apiServer: `${origin}/submit`, caCerts: [space.path("ca.crt")], ...options });
    t.match(await errorsOf(submit()), [{ code: "authentication", message: /`clientCert`.*not sent/ }]);
    const [clientCert, clientKey] = [space.path("client.crt"), space.path("stranger.key")];
    t.strictSame(await codesOf(submit({ clientCert, clientKey })), ["key-mismatch"]);
    t.strictSame(await codesOf(submit({ clientCert })), ["usage"]);
    t.strictSame(await codesOf(submit({ clientKey })), ["usage"]);
    t.strictSame(requests, []);
  },
);

t.test("a trusted certificate for another name is refused", needs("openssl"), async (t) => {
  const space = pki(t);
  const { url, requests } = await serve(t, everyStep, space.identity("client"));
  t.match(await errorsOf(submitCorim(corim, { apiServer: url, caCerts: [space.path("ca.crt")] })), [
    { code: "server-unreachable", message: /another name.*not sent/ },
  ]);
  t.strictSame(requests, []);
});
