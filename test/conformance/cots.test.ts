import { readFileSync } from "node:fs";
import t from "tap";
import { createCots, displayCorim, displayCots } from "../../dist/index.js";
import { workspace } from "../support/command.js";
import { everyFile } from "../support/every-file.js";
import { needs, vectors } from "../support/needs.js";
import { through } from "../support/round-trip.js";
import { hex, text } from "../support/samples.js";

const cwd = `${vectors}/cots`;
const json = (bytes) => JSON.parse(String(bytes));

t.test("cots create gives cocli's store, from files or from their folder", needs(vectors), async (t) => {
  const { corimkit, path, read } = workspace(t);
  const rest =
    "-u corim -u eat -p templates/permclaim.json -x templates/exclclaim.json -l en-GB --id acme-store --tag-version 3";
  for (const anchors of [
    "-f anchors/shared_ta.ta -f anchors/worthlesssea.spki -f anchors/root.der",
    "-t anchors",
  ]) {
    const result = corimkit(
      `cots create -e templates/vendor.json ${anchors} ${rest} -o ${path("out.cbor")}`,
      { cwd },
    );
    t.match(result, { status: 0, stderr: /^$/, stdout: `>> created "${path("out.cbor")}"\n` });
    t.equal(hex(read("out.cbor")), hex(readFileSync(`${cwd}/cbor/created.cbor`)));
  }
});

t.test("every file of the CoTS vectors is read, and comes back", needs(vectors), async (t) => {
  const anchors = [`${cwd}/anchors/root.der`];
  const shown = async (environments, options) =>
    (await displayCots((await createCots(environments, { anchors, ...options })).bytes)).template;
  const comesBack = async ({ name, bytes }) => {
    for (const format of ["json", "yaml"])
      t.equal(hex((await through(format, bytes)).bytes), hex(bytes), name);
  };
  await everyFile(t, "cots", [
    [
      /corim-with-store/,
      async (file) => {
        await comesBack(file);
        const { tags } = await displayCorim(file.bytes, { showTags: true });
        t.strictSame(tags, [json(String(readFileSync(`${cwd}/created.display.txt`)).replace(/^>>.*/, ""))]);
      },
    ],
    [/^cbor/, comesBack],
    [
      /display\.txt$/,
      ({ bytes }) =>
        t.equal(workspace(t).corimkit("cots display -f cbor/created.cbor", { cwd }).stdout, String(bytes)),
    ],
    [
      /^anchors/,
      async ({ name, bytes }) => {
        const format = ["der", "ta", "spki"].indexOf(name.split(".")[1]);
        t.strictSame(
          (await shown(text([]), { anchors: [bytes] })).keys.tas,
          [{ format, data: bytes.toString("base64") }],
          name,
        );
      },
    ],
    [
      /claim\.json$/,
      async ({ name, bytes }) =>
        t.strictSame((await shown(text([]), { permittedClaims: bytes })).permclaims, [json(bytes)], name),
    ],
    [
      /^templates/,
      async ({ name, bytes }) => t.strictSame((await shown(bytes)).environments, json(bytes), name),
    ],
  ]);
});
