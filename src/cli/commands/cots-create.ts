import { randomUUID } from "node:crypto";
import { failure } from "../../core/findings.js";
import { quote } from "../../core/printable.js";
import { parseUuid } from "../../formats/common/uuid.js";
import { purposes } from "../../formats/cots/cots.js";
import { createCots } from "../../release/create-cots.js";
import { command, type FlagTable, type FlagValues } from "../command.js";
import { listFiles, outputFor, requireFiles } from "../file-lists.js";
import { quoted } from "../terminal.js";

const certificateExtensions = [".der", ".pem", ".crt", ".cer"];
const anchorExtensions = [...certificateExtensions, ".ta", ".spki"];

const identityFlags = {
  id: { value: "TEXT", describe: "the store's id" },
  uuid: { describe: "give the store a random UUID as its id" },
  "uuid-str": { value: "TEXT", describe: "a UUID as the store's id" },
  "tag-version": { value: "NUMBER", describe: "the version that goes with the id" },
} as const satisfies FlagTable;

export default command({
  flags: {
    environment: {
      short: "e",
      value: "FILE",
      required: true,
      describe: "a template that lists the store's environments",
    },
    tafile: {
      short: "f",
      value: "FILE",
      repeatable: true,
      describe: "a certificate, TrustAnchorInfo or public key to trust",
    },
    tas: { short: "t", value: "DIR", repeatable: true, describe: "a folder of trust anchors" },
    cafile: { value: "FILE", repeatable: true, describe: "an intermediate certificate" },
    cas: { short: "c", value: "DIR", repeatable: true, describe: "a folder of intermediate certificates" },
    purpose: {
      short: "u",
      value: "TEXT",
      repeatable: true,
      choices: purposes,
      describe: "what the anchors may verify",
    },
    permclaims: { short: "p", value: "FILE", describe: "a template of permitted claims" },
    exclclaims: { short: "x", value: "FILE", describe: "a template of excluded claims" },
    language: { short: "l", value: "TEXT", describe: "a language tag, such as en-GB" },
    ...identityFlags,
    output: {
      short: "o",
      value: "FILE",
      describe: "the file to write; the template's name with .cbor by default",
    },
  },
  example: "-e environments.json -f root.crt -u corim --id acme-store -o store.cbor",
  async run(values, terminal) {
    const { environment, output: file = outputFor(environment, ".") } = values;
    const identity = identityOf(values);
    const anchors = listFiles(values.tafile, values.tas, anchorExtensions, terminal);
    const cas = listFiles(values.cafile, values.cas, certificateExtensions, terminal);
    if (!anchors.complete || !cas.complete) return;
    requireFiles(anchors.files, values.tas, "--tafile or --tas", anchorExtensions);

    const { bytes } = await terminal.take(
      createCots(environment, {
        ...terminal.options,
        ...identity,
        anchors: anchors.files,
        cas: cas.files,
        purposes: values.purpose,
        permittedClaims: values.permclaims,
        excludedClaims: values.exclclaims,
        language: values.language,
        outputs: [file],
      }),
    );
    terminal.save({ file, bytes });
    terminal.say(`>> created ${quoted(file)}`);
    terminal.result({ file: environment, output: file });
  },
});

function identityOf(values: FlagValues<typeof identityFlags>): { id?: string; tagVersion?: bigint } {
  const { id, uuid, "uuid-str": given, "tag-version": version } = values;
  if ([id, uuid, given].filter(Boolean).length > 1)
    throw failure("usage", "give only one of --id, --uuid and --uuid-str");
  if (given !== undefined && !parseUuid(given))
    throw failure("usage", `--uuid-str ${quote(given)} is not a UUID`);
  if (version !== undefined && !/^\d+$/.test(version)) {
    throw failure("usage", `--tag-version needs a whole number from 0 up, not ${quote(version)}`);
  }
  return {
    id: uuid ? randomUUID() : (id ?? given),
    tagVersion: version === undefined ? undefined : BigInt(version),
  };
}
