import { failure } from "../core/findings.js";
import { isStream } from "../node/destination.js";
import type { timestampCorim } from "../release/timestamp/timestamp-cose.js";
import { authFlags } from "./auth-flags.js";
import { type Command, command } from "./command.js";
import { secondsIn } from "./flag-values.js";
import { proxyVariables } from "./proxy-variables.js";
import { quoted } from "./terminal.js";

export function timestampCommand(what: string, timestamp: typeof timestampCorim, example: string): Command {
  return command({
    flags: {
      file: { short: "f", value: "FILE", required: true, embedded: true, describe: what },
      url: { value: "TEXT", describe: "the address of an RFC 3161 time-stamping authority" },
      request: {
        value: "FILE",
        writes: true,
        describe: "write the request for an authority, and stamp nothing",
      },
      reply: { value: "FILE", describe: "the authority's reply to that request" },
      // The settings with these names are meant for `submit` and its server, so here only the flags count.
      "ca-cert": { value: "FILE", repeatable: true, describe: "a further CA to trust for TLS" },
      "client-cert": { ...authFlags["client-cert"], setting: false },
      "client-key": { ...authFlags["client-key"], setting: false },
      insecure: { describe: "accept any TLS certificate; the token has its own signature" },
      timeout: { value: "NUMBER", describe: "seconds to wait for the authority; 30 by default" },
      output: {
        short: "o",
        value: "FILE",
        describe: "the file to write; by default the stamp is added in place",
      },
    },
    example,
    async run(values, terminal) {
      const { file, url, request, reply, timeout } = values;
      if (request !== undefined && values.output !== undefined)
        throw failure("usage", "--request names the file to write; leave --output out");
      const output = request ?? values.output ?? (isStream(file) ? "-" : file);
      const { bytes, time, authority } = await terminal.take(
        timestamp(file, {
          ...terminal.options,
          url,
          request: request !== undefined,
          reply,
          caCerts: values["ca-cert"],
          insecure: values.insecure,
          clientCert: values["client-cert"],
          clientKey: values["client-key"],
          proxy: proxyVariables(),
          timeout: secondsIn(timeout),
          outputs: [output],
        }),
      );
      terminal.save({ file: output, bytes });
      terminal.say(
        request === undefined
          ? `>> ${quoted(file)} stamped and saved to ${quoted(output)}`
          : `>> request saved to ${quoted(output)}; run this again with the authority's --reply in place of --request`,
      );
      terminal.table([
        ["Stamped", time],
        ["Authority", authority],
      ]);
      terminal.result({ file, output, time, authority });
    },
  });
}
