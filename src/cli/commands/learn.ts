import { join } from "node:path";
import { failure } from "../../core/findings.js";
import { learnRelease } from "../../release/learn/learn.js";
import { attesterFlags, attesterOptions } from "../attester-flags.js";
import { command } from "../command.js";
import { describeEvidence } from "../evidence-words.js";
import { refuseExisting } from "../file-lists.js";
import { timeIn } from "../flag-values.js";
import { outputDirFlag } from "../shared-flags.js";
import { quoted } from "../terminal.js";

export default command({
  flags: {
    ...outputDirFlag,
    ...attesterFlags,
    log: {
      value: "FILE",
      repeatable: true,
      describe: "the event log; or one for each piece of evidence, in order",
    },
    at: { value: "TEXT", describe: "the time at which certificates are judged; now by default" },
  },
  operands: { usage: "EVIDENCE...", least: 1, most: Infinity },
  example: "report.bin --attester-certs vcek.der --attester-anchors milan.pem -o guest",
  async run({ "output-dir": folder = ".", log: logs, at, ...values }, terminal, inputs) {
    if (folder === "-") throw failure("usage", "several files are written; name a folder with --output-dir");
    const options = {
      ...terminal.options,
      ...attesterOptions({ ...values, log: undefined }, [...inputs, ...logs]),
      logs,
      at: timeIn(at),
    };
    const { files, releases, evidence, notChecked } = await terminal.take(learnRelease(inputs, options));
    const outputs = files.map(({ name, bytes }) => ({ file: join(folder, name), bytes }));
    const paths = outputs.map(({ file }) => file);
    refuseExisting(paths);
    terminal.saveAll(outputs);
    terminal.table([
      ...evidence.map((one) => ["Evidence", `${quoted(one.file)}, ${describeEvidence(one)}`] as const),
      ...notChecked.map((item) => ["Not checked", item] as const),
    ]);
    for (const path of paths) terminal.say(`>> created ${quoted(path)}`);
    terminal.say(`>> next: corimkit build ${quoted(join(folder, releases[0] as string))} -o corim.cbor`);
    terminal.result({
      outputs: paths,
      releases: releases.map((name) => join(folder, name)),
      evidence,
      notChecked,
    });
  },
});
