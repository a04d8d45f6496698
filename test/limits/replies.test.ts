import { Readable } from "node:stream";
import t from "tap";
import { submitCorim } from "../../dist/index.js";
import { workspace } from "../support/command.js";
import { cbor, corimNotation, errorsOf } from "../support/samples.js";
import { everyStep, serve } from "../support/server.js";

const corim = cbor(corimNotation());
const MiB = 2 ** 20;

/** Each reply of a submission, and what a failure there must say of the POST. */
const steps = {
  discovery: [({ url }) => url.startsWith("/.well-known/"), "was not sent"],
  token: [({ url }) => url === "/token", "was not sent"],
  post: [({ url }) => url === "/submit", "may have stored"],
  poll: [({ method, url }) => method === "GET" && url === "/session/1", "may have stored"],
};

/** The errors of a submission in which `change` makes one of the replies. */
async function submitWith(t, isStep, change, options) {
  const { origin } = await serve(t, (request, response) =>
    isStep(request) ? change(everyStep(request), response) : everyStep(request),
  );
  const auth = { method: "oauth2", clientId: "c", clientSecret: "secret", tokenUrl: `${origin}/token` };
  return errorsOf(submitCorim(corim, { apiServer: origin, auth, ...options }));
}

function endless({ status, headers }, response) {
  const blanks = Buffer.alloc(65_536, " ");
  new Readable({
    read() {
      this.push(blanks);
    },
  }).pipe(response.writeHead(status, headers));
}

function trickling({ status, headers }, response) {
  response.writeHead(status, headers);
  const timer = setInterval(() => response.write(" "), 50);
  response.on("close", () => clearInterval(timer));
}

const padded = (size) => (reply) => ({ ...reply, body: JSON.stringify(reply.body).padEnd(size) });
const nested = (levels) => (reply) => ({
  ...reply,
  body: JSON.stringify(reply.body).replace("{", `{"a":${"[".repeat(levels - 1)}${"]".repeat(levels - 1)},`),
});

t.jobs = 4;
for (const [name, [isStep, posted]] of Object.entries(steps)) {
  t.test(
    `the reply to the ${name} request has at most 1 MiB and 128 levels, and comes in time`,
    async (t) => {
      const refusal = (code, limit) => [{ code, message: new RegExp(`limit of ${limit}.*${posted}`) }];
      const cases = [
        [padded(MiB), []],
        [padded(MiB + 1), refusal("limit-reply", "1 MiB")],
        [endless, refusal("limit-reply", "1 MiB")],
        [nested(128), []],
        [nested(129), refusal("limit-depth", "128 levels")],
        [nested(100_000), refusal("limit-depth", "128 levels")],
        [trickling, refusal("timeout", "3 s"), { timeout: 3 }],
      ];
      const outcomes = await Promise.all(
        cases.map(([change, , options]) => submitWith(t, isStep, change, options)),
      );
      for (const [index, [, expected]] of cases.entries()) {
        t.equal(outcomes[index].length, expected.length, `case ${index}`);
        t.match(outcomes[index], expected, `case ${index}`);
      }
    },
  );
}

t.test("the command leaves an endless reply, in a small heap", async (t) => {
  const { url } = await serve(t, (request, response) => endless(everyStep(request), response));
  const env = { NODE_OPTIONS: "--max-old-space-size=256" };
  t.match(await workspace(t, { corim }).corimkitAsync(`corim submit -f corim --api-server ${url}`, { env }), {
    status: 1,
    stderr: /^.*error\[limit-reply\].*limit of 1 MiB.*\n$/,
  });
});
