import { existsSync, readdirSync } from "node:fs";
import t from "tap";
import { displayCorim, generateKey } from "../../dist/index.js";
import { workspace } from "../support/command.js";
import { cbor, comidNotation, comidTemplate, corimNotation, coswidTemplate } from "../support/samples.js";
import { serve, session } from "../support/server.js";

const comid = cbor(comidNotation());

t.test("a script for cocli runs, with its lines and default names", async (t) => {
  const files = {
    "t1.json": comidTemplate(),
    "more/t2.json": { ...comidTemplate(), "tag-identity": { id: "y" } },
    "more/notes.txt": "",
    "s1.json": coswidTemplate,
    "in/c1.json": { "corim-id": "id" },
  };
  const space = workspace(t, {
    ...files,
    "meta.json": { signer: { name: "ACME" } },
    "key.jwk": (await generateKey()).bytes,
  });
  const prints = (line, stdout) =>
    t.strictSame(
      space.corimkit(line, { env: { COCLI_TARGET: "veraison-2511" } }),
      { status: 0, stdout, stderr: "", bytes: Buffer.from(stdout) },
      line,
    );
  prints("comid create --template t1.json", '>> created "t1.cbor" from "t1.json"\n');
  prints(
    "comid create -T more/ -tt1.json --output-dir=tags",
    '>> created "tags/t1.cbor" from "t1.json"\n>> created "tags/t2.cbor" from "more/t2.json"\n',
  );
  prints("coswid create -t s1.json", '>> created "s1.cbor" from "s1.json"\n');
  prints(
    "comid validate -f t1.cbor -d tags",
    '[valid] "t1.cbor"\n[valid] "tags/t1.cbor"\n[valid] "tags/t2.cbor"\n',
  );
  t.match(space.corimkit("coswid validate -f s1.cbor"), { status: 0, stdout: '[valid] "s1.cbor"\n' });
  prints("corim create -s s1.cbor -t in/c1.json -M tags", '>> created "c1.cbor" from "in/c1.json"\n');
  prints(
    "corim sign --file c1.cbor --key key.jwk --meta meta.json",
    '>> "c1.cbor" signed and saved to "signed-c1.cbor"\n',
  );
  t.match(space.corimkit("corim verify -f signed-c1.cbor -k key.jwk"), {
    status: 0,
    stdout: /^>> "signed-c1.cbor" verified\n/,
  });
  t.match(
    space
      .corimkit("corim display -vf signed-c1.cbor")
      .stdout.split("\n")
      .filter((line) => /^[A-Z>]/.test(line))
      .join("|"),
    "Meta:|Corim:|Tags:|>> [ 0 ]|>> [ 1 ]|>> [ 2 ]",
  );
  space.corimkit("corim extract -f signed-c1.cbor -o out");
  t.strictSame(readdirSync(space.path("out")), [
    "000000-comid.cbor",
    "000001-comid.cbor",
    "000002-coswid.cbor",
  ]);
  t.strictSame(
    [space.read("out/000000-comid.cbor"), space.read("out/000002-coswid.cbor")],
    [comid, space.read("s1.cbor")],
  );
  t.equal((await displayCorim(space.path("c1.cbor"))).generation, "veraison-2511");
});

t.test("one bad file in a folder does not hide the others", async (t) => {
  const space = workspace(t, {
    "d/a.cbor": comid.subarray(0, 9),
    "d/b.cbor": comid,
    "d/a.json": "{",
    "d/c.json": comidTemplate(),
  });
  t.match(space.corimkit("comid display -d d"), {
    status: 1,
    stdout: /^>> failed displaying "d\/a.cbor": .*\n>> \[d\/b.cbor\]\n\{/,
    stderr: /Error: 1\/2 display\(s\) failed/,
  });
  t.match(space.corimkit("comid validate -d d -f gone.cbor"), {
    status: 1,
    stdout: /^\[invalid\] "gone.cbor".*\n\[invalid\] "d\/a.cbor".*\n\[valid\] "d\/b.cbor"\n$/,
  });
  t.match(space.corimkit("comid create -T d"), {
    status: 1,
    stdout: /^>> creation failed for "d\/a.json".*\n>> created "c.cbor"/,
  });
  t.notOk(existsSync(space.path("a.cbor")));
});

t.test(
  "a setting comes from the flag, CORIMKIT_*, COCLI_*, our config file or cocli's, in that order",
  async (t) => {
    const { url, requests } = await serve(t, () => session({ status: "success" }));
    const config = (password) => `api_server: ${url}\nauth: basic\nusername: u\npassword: ${password}\n`;
    const space = workspace(t, {
      "c.cbor": cbor(corimNotation()),
      "config/cocli/config.yaml": config("0123"),
      "named.yaml": config("named"),
    });
    const env = { XDG_CONFIG_HOME: space.path("config") };
    const password = async (...flags) => {
      await space.corimkitAsync(["corim", "submit", "-f", "c.cbor", ...flags], { env });
      return atob(requests.pop().headers.authorization.slice(6)).slice(2);
    };
    if (process.platform === "linux") {
      t.equal(await password(), "0123");
      space.write("config/corimkit/config.yaml", config("own"));
      t.equal(await password(), "own");
    }
    t.equal(await password("--config", "named.yaml"), "named");
    Object.assign(env, { CORIMKIT_CONFIG: "named.yaml", COCLI_PASSWORD: "cocli" });
    t.equal(await password(), "cocli");
    env.CORIMKIT_PASSWORD = "corimkit";
    t.equal(await password(), "corimkit");
    for (const given of ["-flag", "'quoted'", '"a=b"', "007"]) t.equal(await password("-P", given), given);
  },
);
