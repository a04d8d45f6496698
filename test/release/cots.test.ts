import t from "tap";
import { createCots, displayCots, generateKey, publicKey } from "../../dist/index.js";
import { workspace } from "../support/command.js";
import { needs } from "../support/needs.js";
import { opensslIn } from "../support/openssl.js";
import { data, through } from "../support/round-trip.js";
import { cbor, codesOf, errorsOf, hex, text } from "../support/samples.js";

const key = (await generateKey()).bytes;
const spki = (await publicKey(key, { format: "der" })).bytes;
const keys = `6: {0: [[2, h'${hex(spki)}']]}`;

t.test("claims are written as cocli at 4eada92 wrote them, and shown as they were given", async (t) => {
  const claims = {
    nonce: "AAAAAAAAAAA=",
    origination: "https://a.example",
    "secure-boot": true,
    location: { lat: 12.5, long: 3, timestamp: 5 },
    "eat-profile": "1.2.3.4",
    aud: "a",
    exp: 5,
    hwvers: { Version: "1.2", Scheme: "semver" },
  };
  const written = `{10: h'0000000000000000', 12: 32("https://a.example"), 15: true, 17: {1: 12.5, 2: 3, 8: 1(5)}, 18: h'2a0304', 3: "a", 4: 1(5), 260: {"Version": "1.2", "Scheme": 16384}}`;
  const { bytes } = await createCots(text([]), { anchors: [spki], permittedClaims: text(claims) });
  t.strictSame(data(bytes), data(cbor(`{2: [], 4: [${written}], ${keys}}`)));
  t.strictSame((await displayCots(bytes)).template.permclaims, [
    { ...claims, location: { ...claims.location, lat: { cbor: "12.5" } } },
  ]);
});

t.test("a claim of another type than cocli's is no fault, and comes back", async (t) => {
  const bytes = cbor(`[{2: [], 4: [{4: 5, 12: "a:b", 260: ["1", 1], 270: "name"}], ${keys}}]`);
  const trip = await through("yaml", bytes);
  t.strictSame([hex(trip.bytes), trip.findings], [hex(bytes), []]);
});

t.test("an anchor's format comes from its bytes", needs("openssl"), async (t) => {
  const space = workspace(t, { "e.json": [], "public.jwk": (await publicKey(key)).bytes });
  const { certificate, openssl } = opensslIn(space);
  certificate("a");
  certificate("b");
  for (const name of ["a", "b"]) openssl(`x509 -in ${name}.crt -outform DER -out ${name}.spki`);
  space.write("both.der", `${space.read("a.crt")}${space.read("b.crt")}`);
  t.equal(
    space.corimkit("cots create -e e.json -f public.jwk -f both.der -f a.spki --cafile b.crt").status,
    0,
  );
  const [a, b] = ["a.spki", "b.spki"].map((name) => `h'${hex(space.read(name))}'`);
  t.equal(
    hex(space.read("e.cbor")),
    hex(cbor(`{2: [], 6: {0: [[0, ${a}], [0, ${b}], [2, h'${hex(spki)}']], 1: [${b}]}}`)),
  );
  t.match(space.corimkit("cots create -e e.json -f a.key"), {
    status: 1,
    stderr: /a.key: error\[private-key\]/,
  });
  t.equal(space.corimkit("cots create -e e.json -f a.crt --cafile public.jwk").status, 1);
  t.equal(
    space.corimkit([
      "cots",
      "create",
      "-e",
      "e.json",
      "-f",
      space.write("cut.der", space.read("a.spki").subarray(0, -1)),
    ]).status,
    1,
  );
});

t.test("the store's id, and slips in its parts", async (t) => {
  const space = workspace(t, { "e.json": [], "k.spki": spki });
  const create = (flags) => space.corimkit(`cots create -e e.json -f k.spki ${flags}`);
  const identity = async (flags) =>
    create(flags) && (await displayCots(space.read("e.cbor"))).template["tag-identity"];
  t.strictSame(await identity("--uuid-str 31FB5ABF-023E-4992-AA4E-95F9C1503BFA --tag-version 2"), {
    id: "31fb5abf-023e-4992-aa4e-95f9c1503bfa",
    version: 2,
  });
  t.strictSame(await identity("--id a --tag-version 0"), { id: "a" });
  t.strictNotSame(await identity("--uuid"), await identity("--uuid"));
  t.strictSame(
    ["--uuid --id a", "--uuid-str a", "--id a --tag-version x"].map((flags) => create(flags).status),
    [2, 2, 2],
  );
  t.match(create("--tag-version 2 -u corin").stderr, /did you mean "corim".*\n.*warning\[left-out\]/);

  t.strictSame(await codesOf(createCots(text([]), { anchors: [] })), ["usage"]);
  t.match(
    await errorsOf(
      createCots(text([{ enviroment: {} }]), { anchors: [spki], excludedClaims: text({ swnam: "a" }) }),
    ),
    [
      { line: 3, message: /"environment"/ },
      { line: 2, message: /"swname"/ },
    ],
  );
});
