import t from "tap";
import { buildRelease, learnRelease } from "../../../src/index.js";
import { vector } from "../../support/appraisal.js";
import { workspace } from "../../support/command.js";
import { needs, vectors } from "../../support/needs.js";
import { appraised, attestationKey, event, extended, logOf, notesOf, pemOf, quoteOf } from "./samples.js";

const attesterKey = Buffer.from(pemOf(attestationKey));

async function learned(t, evidence, options = {}) {
  const { files } = await learnRelease([evidence], options);
  const space = workspace(t, Object.fromEntries(files.map(({ name, bytes }) => [name, bytes])));
  return (await buildRelease(space.path("corimkit.yaml"), { strict: true })).bytes;
}

t.test("a learned release holds the stable PCRs, and the events of a log", async (t) => {
  const command = `grub_cmd: set root=\${root}\n# a second line`;
  const boot = (kernel, ima, nonce) => ({
    quote: quoteOf({ 4: extended(["shim", kernel]), 8: extended([command]), 10: extended([ima]) }, { nonce })
      .joined,
    log: logOf(event(4, "shim"), event(8, command), event(4, kernel)),
  });
  const [first, again, changed] = [boot("linux", "a"), boot("linux", "b", Buffer.of(9)), boot("other", "a")];
  const corim = await learned(t, first.quote, { attesterKey, log: first.log });
  t.strictSame(
    (await appraised(again.quote, corim, { log: again.log })).codes,
    [],
    "IMA's PCR and the nonce may differ",
  );
  t.strictSame((await appraised(again.quote, corim)).codes, [], "the log is not needed");
  const result = await appraised(changed.quote, corim, { log: changed.log });
  t.strictSame(result.codes, ["no-match"]);
  t.match(notesOf(result), [
    /^PCR 4: the first event that the reference does not have is event 3 \(EV_IPL, other\)/,
  ]);
});

t.test("from a quote without values, the digest is learned with its selection", async (t) => {
  const bare = (index) => {
    const { message, signature } = quoteOf({ [index]: extended(["shim"]) });
    return Buffer.concat([message, signature]);
  };
  const corim = await learned(t, bare(4), { attesterKey });
  t.strictSame((await appraised(bare(4), corim)).codes, []);
  t.strictSame((await appraised(bare(16), corim)).codes, ["no-match"]);
});

t.test("one image's log does not pass for another's", needs(vectors), async (t) => {
  const [old, current] = ["cos-85", "cos-101"].map((name) => vector(`hardware/tpm/${name}-amd-sev.bin`));
  const options = { attesterKey: undefined, unverifiedEvidence: true };
  const result = await appraised(current, await learned(t, old, options), options);
  t.strictSame(result.codes, ["no-match"]);
  t.match(notesOf(result).join("\n"), /PCR 4: the first event .* \\EFI\\BOOT\\BOOTX64.EFI/);
});
