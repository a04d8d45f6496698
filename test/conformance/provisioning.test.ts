import { readFileSync } from "node:fs";
import t from "tap";
import { startSandbox, submitCorim, verifyCorim } from "../../dist/index.js";
import { workspace } from "../support/command.js";
import { needs, vectors } from "../support/needs.js";
import { errorsOf } from "../support/samples.js";
import { serve } from "../support/server.js";

const folder = `${vectors}/provisioning`;
const exchanges = () => JSON.parse(readFileSync(`${folder}/veraison-2511.json`, "utf8"));
const auth = { method: "basic", username: "provisioner", password: "s3cret" };

t.test("every reply of Veraison is understood", needs(vectors), async (t) => {
  const codes = {
    200: "submit-refused",
    400: "submit-refused",
    401: "authentication",
    406: "submit-refused",
    415: "media-type",
  };
  for (const { name, request, response } of exchanges().filter(({ request }) => request.method === "POST")) {
    const { url } = await serve(t, () => response);
    const errors = await errorsOf(
      submitCorim(`${folder}/${request.body ?? "bodies/psa.cbor"}`, { apiServer: url, auth }),
    );
    if (response.body.status === "success") t.strictSame(errors, [], name);
    else {
      t.match(
        errors,
        [{ code: codes[response.status], message: response.body["failure-reason"] ?? response.body.detail }],
        name,
      );
    }
  }
});

t.test(
  "the requests are those that Veraison accepted, found from the base URL",
  needs(vectors),
  async (t) => {
    const [discovery, ...rest] = exchanges();
    for (const { name, request, response } of rest.filter(
      ({ response }) => response.body.status === "success",
    )) {
      const { origin, requests } = await serve(t, ({ url }) =>
        url === discovery.request.path ? discovery.response : response,
      );
      await submitCorim(`${folder}/${request.body}`, { apiServer: origin, auth });
      t.strictSame(
        requests.map(({ url, headers }) => [url, headers.accept]),
        [discovery.request, request].map(({ path, headers }) => [path, headers.Accept]),
        name,
      );
      t.equal(requests[1].headers["content-type"], request.headers["Content-Type"]);
      t.equal(requests[1].headers.authorization, `Basic ${btoa("provisioner:s3cret")}`);
      t.strictSame(requests[1].body, readFileSync(`${folder}/${request.body}`));
    }
  },
);

t.test(
  "the sandbox answers as Veraison did, where that does not depend on its plugins",
  needs(vectors),
  async (t) => {
    const { username, password } = auth;
    const sandbox = await startSandbox({ store: workspace(t).path("store"), username, password });
    const logins = { "Basic <right>": `${username}:${password}`, "Basic <wrong>": `${username}:wrong` };
    t.teardown(() => sandbox.close());
    const shared = [
      "discovery",
      "unsigned accepted",
      "signed with a chain accepted",
      "profile not quoted",
      "wrong generation",
      "empty body",
      "wrong Accept",
      "no credentials",
      "wrong password",
    ];
    for (const name of shared) {
      const { request, response } = exchanges().find((exchange) => exchange.name === name);
      const body = request.body ? readFileSync(`${folder}/${request.body}`) : undefined;
      const login = logins[request.headers.Authorization];
      const reply = await fetch(new URL(request.path, sandbox.url), {
        method: request.method,
        headers: { ...request.headers, ...(login && { Authorization: `Basic ${btoa(login)}` }) },
        body,
      });
      const answer = await reply.json();
      t.strictSame(
        [reply.status, reply.headers.get("content-type"), answer.status],
        [response.status, response.headers["Content-Type"], response.body.status],
        name,
      );
      t.strictSame(Object.keys(answer).sort(), Object.keys(response.body).sort());
    }
  },
);

t.test(
  "each way in which Veraison turns down another generation names the target",
  needs(vectors),
  async (t) => {
    const reply = (name) => exchanges().find((exchange) => exchange.name === name).response;
    for (const name of ["discovery", "media type unknown", "wrong generation"]) {
      const { origin, url, requests } = await serve(t, () => reply(name));
      const apiServer = name === "discovery" ? origin : url;
      t.match(
        await errorsOf(submitCorim(`${folder}/bodies/psa-ietf.cbor`, { apiServer })),
        [
          {
            message: /corimkit convert \S+ --target veraison-2511 --profile http:\/\/arm.com\/psa\/iot\/1 -o/,
          },
        ],
        name,
      );
      t.equal(requests.length, 1);
    }
  },
);

t.test("the chain that Veraison accepted leads to its root", needs(vectors), async (t) => {
  const options = { trustAnchors: [`${folder}/bodies/root.crt`], at: new Date("2026-12-21T04:00:00Z") };
  t.match(await verifyCorim(`${folder}/bodies/psa-signed.cbor`, options), {
    profile: "http://arm.com/psa/iot/1",
  });
  t.match(await errorsOf(verifyCorim(`${folder}/bodies/psa-signed-no-chain.cbor`, options)), [
    { code: "chain-missing" },
  ]);
});
