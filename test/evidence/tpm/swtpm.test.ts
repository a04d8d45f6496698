import { once } from "node:events";
import { existsSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import t from "tap";
import { differences } from "../../support/appraisal.js";
import { workspace } from "../../support/command.js";
import { needs } from "../../support/needs.js";
import { appraised, event, extended, logOf, notesOf, referenceOf, sha256, ZERO } from "./samples.js";

const ATTESTATION_KEY = "fixedtpm|fixedparent|sensitivedataorigin|userwithauth|sign";

/** Starts a software TPM on a Unix socket, and returns a function that runs a command of tpm2-tools against it. */
async function startTpm(t, space) {
  const socket = (name) => `type=unixio,path=${name}`;
  const flags = [
    "--tpmstate",
    "dir=.",
    "--server",
    socket("tpm"),
    "--ctrl",
    socket("tpm.ctrl"),
    "--flags",
    "not-need-init,startup-clear",
  ];
  const child = space.start(["swtpm", "socket", "--tpm2", ...flags]);
  const closed = once(child, "close");
  t.teardown(() => child.kill() && closed);
  while (!existsSync(space.path("tpm")) || !existsSync(space.path("tpm.ctrl"))) {
    if (child.exitCode !== null) throw new Error("swtpm did not start");
    await setTimeout(10);
  }
  const tool = (line) => {
    const { status, stdout, stderr } = space.run(line.split(" "), {
      env: { TPM2TOOLS_TCTI: "swtpm:path=tpm" },
    });
    if (status !== 0) throw new Error(`${line}: ${stderr}`);
    return stdout;
  };
  return (line) => {
    const output = tool(line);
    // Without a resource manager, each use of a key takes one of the TPM's few slots.
    if (line.includes(".ctx")) tool("tpm2_flushcontext -t");
    return output;
  };
}

t.test("quotes of swtpm and tpm2_quote", needs("swtpm", "tpm2_quote"), async (t) => {
  const space = workspace(t);
  const tpm = await startTpm(t, space);
  const joined = (...names) => Buffer.concat(names.map((name) => space.read(name)));
  const extend = (text) => tpm(`tpm2_pcrextend 4:sha256=${sha256(text).toString("hex")}`);
  const makeKey = (algorithm, attributes = `${ATTESTATION_KEY}|restricted`) => {
    tpm(`tpm2_createprimary -C e -G ${algorithm} -a ${attributes} -c ak.ctx -f pem -o ak.pem`);
    tpm("tpm2_readpublic -c ak.ctx -o ak.pub");
  };
  const quote = (more = "") =>
    tpm(`tpm2_quote -c ak.ctx -l sha1:16+sha256:0,1,2,3,4,5,6,7,8 -q c0ffee -m msg -s sig -o pcrs${more}`);
  const reference = referenceOf({ 0: ZERO, 4: extended(["shim"]) });
  const judge = (evidence, options) =>
    appraised(evidence, reference, { attesterKey: space.path("ak.pem"), nonce: "c0ffee", ...options });
  extend("shim");

  for (const [algorithm, flags] of [
    ["rsa2048:rsassa-sha256:null", ""],
    ["rsa2048:rsapss-sha256:null", " --scheme rsapss"],
    ["ecc384:ecdsa-sha384:null", " -g sha384"],
    ["ecc256:ecdsa-sha256:null", ""],
  ]) {
    makeKey(algorithm);
    const printed = quote(flags);
    const forms = [printed, joined("msg", "sig", "pcrs"), joined("pcrs", "sig", "msg")];
    quote(`${flags} -f plain -F values`);
    forms.push(joined("msg", "sig", "pcrs"), joined("msg", "pcrs", "sig"));
    for (const [number, form] of forms.entries())
      t.strictSame((await judge(form)).codes, [], `${algorithm}, form ${number}`);
    t.strictSame(
      (await judge(printed, { attesterKey: space.path("ak.pub") })).codes,
      [],
      "with the key as a TPM2B_PUBLIC",
    );
  }

  makeKey("rsa2048:rsassa-sha256:null");
  tpm("tpm2_quote -c ak.ctx -l sha256:0,1,2,3,4,5,6,7 -q c0ffee -m msg -s sig -f plain");
  const bare = await judge(joined("msg", "sig"), { log: logOf(event(4, "shim")) });
  t.strictSame(bare.codes, [], "a plain signature is not taken for eight PCRs");

  extend("rootkit");
  const later = await judge(quote(), { log: logOf(event(4, "shim"), event(4, "rootkit")) });
  t.strictSame(later.codes, ["no-match"], "it fails after one more extension");
  t.match(differences(later), [{ actual: extended(["shim", "rootkit"]).toString("hex") }]);
  t.match(notesOf(later), [/event 2 \(EV_IPL, rootkit\)/]);
  t.strictSame((await judge(joined("msg", "sig", "pcrs"), { log: logOf(event(4, "shim")) })).codes, [
    "log-replay",
  ]);

  makeKey("ecc256:ecdsa-sha256:null", ATTESTATION_KEY);
  t.equal(
    (await judge(quote(), { attesterKey: space.path("ak.pub") })).codes[0],
    "key-invalid",
    "a key that would sign anything is refused",
  );
});
