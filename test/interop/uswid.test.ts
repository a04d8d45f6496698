import t from "tap";
import { checkFiles, convert, displayCoswid } from "../../dist/index.js";
import { workspace } from "../support/command.js";
import { needs } from "../support/needs.js";
import { text } from "../support/samples.js";
import { swid } from "../support/swid.js";
import { efiProgram, uswidIni } from "../support/uswid.js";

const ours = async (to, into) => (await convert(text(uswidIni), { to, into })).bytes;
const withNames = swid('<Meta xmlns:x="urn:x" x:a="b"/>', 'versionScheme="rpm"');

t.test("fwupd reads our container and our section, and we read its", needs("fwupdtool"), async (t) => {
  const space = workspace(t, {
    "t.uswid": await ours("uswid"),
    "t.efi": await ours("efi", efiProgram([[".text", "code"]])),
    "names.uswid": (await convert(withNames, { to: "uswid" })).bytes,
    "f.xml": `<firmware gtype="FuUswidFirmware"><firmware gtype="FuCoswidFirmware">
      <id>f</id><version>2</version><product>ec</product>
      <entity><name>e</name><regid>e.example</regid><role>tag-creator</role></entity>
      <link><href>a:b</href><rel>license</rel></link></firmware></firmware>`,
  });
  const env = { CACHE_DIRECTORY: space.dir, STATE_DIRECTORY: space.dir, FWUPD_LOCKDIR: space.dir };
  const fwupd = (line) => space.run(["fwupdtool", ...line.split(" ")], { env }).stdout;
  for (const file of ["t.uswid uswid", "t.efi pefile"])
    t.match(fwupd(`firmware-parse ${file}`), /<product>loader<.*<rel>license<.*<regid>kestrel.example</s);
  t.match(fwupd("firmware-parse names.uswid uswid"), "<product>n<");
  fwupd("firmware-build f.xml f.uswid");
  t.match((await displayCoswid(space.path("f.uswid"))).template, {
    "software-name": "ec",
    entity: [{ "reg-id": "e.example", role: "tagCreator" }],
    link: [{ href: "a:b", rel: "license" }],
  });
});

t.test(
  "uswid reads our container and our section as it reads their INI, and we read its",
  needs("uswid"),
  async (t) => {
    const space = workspace(t, {
      "t.ini": uswidIni,
      "ours.uswid": await ours("uswid"),
      "ours.efi": await ours("efi", efiProgram([[".text", "code"]])),
      "root/a": "abc",
      "root/b": "abc",
    });
    const uswid = (line) => t.equal(space.run(["uswid", ...line.split(" ")]).status, 0, line);
    uswid("--load t.ini --save t.json --save t.uswid --save t.coswid");
    for (const name of ["ours.uswid", "ours.efi"]) {
      uswid(`--load ${name} --save ${name}.json`);
      t.strictSame(JSON.parse(space.read(`${name}.json`)), JSON.parse(space.read("t.json")));
    }
    const fromJson = (await convert(space.path("t.json"), { to: "cbor" })).bytes;
    for (const manifest of [space.path("t.uswid"), space.path("t.coswid"), fromJson]) {
      const { files } = await checkFiles(manifest, { root: space.path("root") });
      t.strictSame(
        files.map(({ status }) => status),
        ["ok", "ok"],
      );
    }
  },
);
