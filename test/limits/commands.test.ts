import t from "tap";
import { bundle, workspace } from "../support/command.js";
import { keyPair, sign1 } from "../support/cose.js";
import { needs } from "../support/needs.js";
import { cbor, corimNotation } from "../support/samples.js";
import { swidText } from "../support/swid.js";

const { privateKey, secret } = keyPair();
const deep = 100_000;
const space = workspace(t, {
  corim: cbor(corimNotation()),
  signed: sign1(privateKey),
  key: secret,
  xml: swidText(),
  "deep.cbor": Buffer.from(`${"81".repeat(deep)}00`, "hex"),
  "deep.json": '{"a":'.repeat(deep),
  "deep.yaml": "- ".repeat(deep),
  "deep.xml": "<a>".repeat(deep),
});
const env = { NODE_OPTIONS: "--max-old-space-size=256" };

/** Each way to give a file to a command, and the syntax that is read there. */
const readers = {
  "inspect FILE": "cbor",
  "convert FILE": "yaml",
  "comid create -t FILE": "yaml",
  "corim validate -f FILE": "cbor",
  "corim verify -f FILE -k key": "cbor",
  "corim verify -f signed -k FILE": "json",
  "corim verify -f signed --trust-anchors FILE": "cbor",
  "corim sign -f corim -k key -m FILE": "json",
  "swid validate -f FILE": "xml",
  "swid verify -f FILE -k key": "xml",
  "appraise FILE --corim corim": "cbor",
  "diff corim FILE": "xml",
  "check FILE --root .": "cbor",
  "build FILE -o out": "yaml",
};

function refuses(t, { status, stderr }, limit, name) {
  t.match({ status, stderr }, { status: 1, stderr: limit }, name);
  t.notMatch(stderr, /^\s+at |internal|FATAL/m, name);
}

t.test(
  "each command names the limit for an endless file, and for a deep one",
  needs("/dev/zero"),
  async (t) => {
    for (const [line, syntax] of Object.entries(readers)) {
      const run = (file) => space.corimkit(`${line.replace("FILE", file)} --max-size 1MiB`, { env });
      refuses(t, run("/dev/zero"), /limit-size.*limit of 1048576 bytes; raise it with --max-size/, line);
      refuses(t, run(`deep.${syntax}`), /limit-depth.*limit of 128 levels/, line);
    }
    refuses(t, space.corimkit("inspect corim --config deep.yaml", { env }), /limit-depth/);
  },
);

t.test(
  "an endless stream ends at 256 MiB, in a heap of that size",
  needs("/dev/zero", "mkfifo"),
  async (t) => {
    for (const script of [
      '"$@" inspect corim --config /dev/zero',
      'yes "a: b" | "$@" comid create -t -',
      'mkfifo fifo; yes "<a/>" > fifo & "$@" swid validate -f fifo',
    ]) {
      const result = space.run(["sh", "-c", script, "sh", process.execPath, bundle], { env });
      refuses(t, result, /limit-size.*limit of 268435456 bytes/, script);
    }
  },
);
