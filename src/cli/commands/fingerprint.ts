import { measuringAlgorithms } from "../../core/digests.js";
import { failure } from "../../core/findings.js";
import { printable } from "../../core/printable.js";
import { checksumList } from "../../fingerprint/checksum-list.js";
import { algorithmNamed, fingerprint } from "../../fingerprint/fingerprint.js";
import { command } from "../command.js";

export default command({
  flags: {
    alg: {
      value: "TEXT",
      repeatable: true,
      choices: measuringAlgorithms,
      describe: "the hash; sha-256 by default",
    },
    exclude: { value: "TEXT", repeatable: true, describe: "a pattern for what to leave out of folders" },
    "fpt-version": { value: "NUMBER", choices: ["1"], describe: "the fingerprint's version" },
    "fpt-type": { value: "TEXT", choices: ["ordinary"], describe: "the fingerprint's type" },
  },
  operands: { usage: "PATH...", least: 1, most: Infinity },
  example: "build --exclude '*.map' > SHA256SUMS",
  async run({ alg, exclude, "fpt-version": version = "1", "fpt-type": type = "0" }, terminal, paths) {
    if (version !== "1" || (type !== "0" && type !== "ordinary")) {
      throw failure(
        "usage",
        "only --fpt-version 1 and --fpt-type ordinary are supported, which measure every byte",
      );
    }
    const algorithms = alg.flatMap((names) => names.split(",")).map(algorithmNamed);
    const { fingerprints } = await terminal.take(
      fingerprint(paths, { ...terminal.options, algorithms, exclude }),
    );
    const list = checksumList(fingerprints);
    // A list for sha256sum must keep every byte of a name; a terminal must not get them.
    terminal.print(process.stdout.isTTY ? list.toString().split("\n").map(printable).join("\n") : list);
    if (terminal.json) terminal.result({ fingerprints: fingerprints.map(({ fileBytes, ...rest }) => rest) });
  },
});
