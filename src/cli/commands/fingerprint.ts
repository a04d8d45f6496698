import { isUtf8 } from "node:buffer";
import { toBase64 } from "../../core/bytes.js";
import { measuringAlgorithms } from "../../core/digests.js";
import { failure } from "../../core/findings.js";
import { fingerprintTypes, fingerprintVersions } from "../../core/fingerprint-choices.js";
import { readChoices, ways } from "../../core/measuring-choices.js";
import { checksumList, originalList } from "../../fingerprint/checksum-list.js";
import { type Fingerprint, fingerprint } from "../../fingerprint/fingerprint.js";
import type { FingerprintRequest } from "../../fingerprint/measurement.js";
import { algorithmNamed, typeNamed, versionNamed } from "../../fingerprint/options.js";
import { excluding } from "../../fingerprint/walk.js";
import { command } from "../command.js";
import { stopProgress } from "../screen.js";
import { forStdout, type Terminal } from "../terminal.js";

const heading = "Only for users of the fingerprint server";

export default command({
  flags: {
    alg: {
      value: "TEXT",
      repeatable: true,
      choices: measuringAlgorithms,
      describe: "the hash; sha-256 by default",
    },
    as: {
      value: "TEXT",
      choices: ways,
      describe: "which bytes to measure; file, the default, is all of them",
    },
    member: {
      value: "TEXT",
      describe: "measure this FIT image, FIP entry, PE section, or file in a tar or zip archive",
    },
    members: { describe: "print a line for each member, as DIGEST  FILE#MEMBER" },
    offset: { value: "TEXT", describe: "the first byte to measure, in decimal or as 0x..." },
    length: { value: "TEXT", describe: "how many bytes to measure; to the end by default" },
    "gap-fill": { value: "TEXT", describe: "the byte for a flat image's gaps and for padding; 0 by default" },
    "pad-to": { value: "TEXT", describe: "pad what is measured to this length" },
    "fpt-version": {
      value: "TEXT",
      choices: Object.keys(fingerprintVersions),
      heading,
      describe: "1 measures every byte, and 2 chooses by the file's format; --as is the usual way to choose",
    },
    "fpt-type": {
      value: "TEXT",
      choices: Object.keys(fingerprintTypes),
      heading,
      describe: "loaded measures an ELF file's flat image, as --as flat does",
    },
    original: {
      describe: "report the fingerprint that the build left in each file; exit 1 if one is modified",
    },
    exclude: { value: "TEXT", repeatable: true, describe: "a pattern for what to leave out of folders" },
    stats: { describe: "print counts and the time taken, on standard error" },
    serve: {
      heading,
      describe: "answer each line of JSON on standard input with a line of JSON; takes no PATH",
    },
  },
  operands: { usage: "PATH...", least: 0, most: Infinity },
  example: "build --exclude '*.map' > SHA256SUMS",
  async run(flags, terminal, paths) {
    const { alg, "fpt-version": version, "fpt-type": type, original, members, exclude, stats, serve } = flags;
    const choices = readChoices({ ...flags, gapFill: flags["gap-fill"], padTo: flags["pad-to"] });
    if (serve && (choices || members)) {
      throw failure(
        "usage",
        "--serve measures whole files by --fpt-version and --fpt-type, and takes no other choice",
      );
    }
    if (serve === paths.length > 0) {
      const fault = serve
        ? "--serve takes no PATH, since each request names its files"
        : "PATH... is missing";
      throw failure("usage", `${fault}; see corimkit fingerprint --help`);
    }
    const request: FingerprintRequest = {
      version: versionNamed(version ?? (serve ? "original" : 1)),
      type: typeNamed(type ?? "ordinary"),
      algorithms: [...new Set(alg.flatMap((names) => names.split(",")).map(algorithmNamed))],
      original,
      choices,
      members,
    };
    const statistics = await (serve
      ? runServer(request, exclude, terminal)
      : list(paths, request, exclude, terminal));
    if (!stats) return;
    if (terminal.json) terminal.result({ statistics });
    else
      for (const [name, value] of Object.entries(statistics))
        terminal.remark(`${`${name}:`.padEnd(10)}${value}`);
  },
});

async function list(
  paths: string[],
  { choices, ...request }: FingerprintRequest,
  exclude: string[],
  terminal: Terminal,
): Promise<object> {
  const options = { ...terminal.options, ...request, ...choices, exclude };
  const { fingerprints, statistics } = await terminal.take(fingerprint(paths, options));
  if (terminal.json) terminal.result({ fingerprints: fingerprints.map(asJson) });
  else {
    const lines = (request.original ? originalList : checksumList)(fingerprints);
    terminal.print(forStdout(lines));
  }
  return statistics;
}

function asJson({ fileBytes, memberBytes, ...rest }: Fingerprint): object {
  const named = isUtf8(fileBytes) ? rest : { ...rest, fileBase64: toBase64(fileBytes) };
  return memberBytes ? { ...named, memberBase64: toBase64(memberBytes) } : named;
}

async function runServer(
  defaults: FingerprintRequest,
  exclude: string[],
  terminal: Terminal,
): Promise<object> {
  const [{ fingerprintServer }, { serveLines }] = await Promise.all([
    import("../../fingerprint/server/server.js"),
    import("../serve-lines.js"),
  ]);
  // The replies are JSON already, and nothing may follow them.
  terminal.json = false;
  stopProgress();
  const server = fingerprintServer(defaults, await excluding(exclude));
  await serveLines(server.answer, terminal);
  return server.statistics();
}
