import t from "tap";
import * as kit from "../../src/index.js";
import { workspace } from "../support/command.js";
import { abc } from "../support/samples.js";

const tagWith = (directory, file) =>
  Buffer.from(`<SoftwareIdentity xmlns="http://standards.iso.org/iso/19770/-2/2015/schema.xsd"
    xmlns:sha="http://www.w3.org/2001/04/xmlenc#sha256" name="Gizmo" tagId="gizmo" version="1">
  <Entity name="ACME" role="tagCreator"/>
  <Payload><Directory ${directory}><File ${file} sha:hash="${abc}"/></Directory></Payload>
</SoftwareIdentity>`);

/** The attributes of a directory and of a file in it; the file's path in an SBOM; and where it is below the root. */
const cases = [
  ['name="opt"', 'name="a"', "opt/a", "opt/a"],
  ['name="C:\\app"', 'name="a"', "C:\\app\\a", "app/a"],
  ['name="%windir%\\system32"', 'name="a"', "%windir%\\system32\\a", "system32/a"],
  ['name="opt"', 'location="%programdata%/app" name="a"', "%programdata%/app/a", "app/a"],
  ['name="opt"', 'location="$HOME/app" name="a"', "$HOME/app/a", "app/a"],
  ['name="opt"', 'name="/etc/a"', "/etc/a", "etc/a"],
  ['name="opt"', 'location="/etc" name="/etc/a"', "/etc/a", "etc/a"],
];

for (const [directory, file, inSbom, onDisk] of cases) {
  t.test(`a tag and its SBOM mean the same file by ${directory} and ${file}`, async (t) => {
    const tag = tagWith(directory, file);
    const sbom = (await kit.convert(tag, { to: "cyclonedx" })).bytes;
    t.equal(JSON.parse(Buffer.from(sbom)).components[0].components[0].name, inSbom);
    const root = workspace(t, { [`root/${onDisk}`]: "abc", "root/opt/other": "" }).path("root");
    for (const manifest of [tag, sbom]) {
      const { files } = await kit.checkFiles(manifest, { root });
      t.strictSame(
        files.map(({ status, path }) => [status, path]),
        [["ok", onDisk]],
      );
    }
  });
}
