import {
  type PlannedRequest,
  previewSubmission,
  type SubmissionPreview,
} from "../../provisioning/preview.js";
import type { ProxyOptions } from "../../provisioning/proxy.js";
import { type SubmitOptions, type Submitted, submitCorim } from "../../provisioning/submit.js";
import { authentication, authFlags } from "../auth-flags.js";
import { command } from "../command.js";
import { quoted } from "../terminal.js";

export default command({
  flags: {
    "corim-file": { short: "f", value: "FILE", required: true, describe: "the CoRIM, signed or not" },
    "api-server": {
      short: "s",
      value: "TEXT",
      required: true,
      setting: true,
      describe: "the URL of the submit endpoint, or of the server",
    },
    "media-type": {
      short: "m",
      value: "TEXT",
      setting: true,
      describe: "the media type; derived from the file by default",
    },
    ...authFlags,
    "ca-cert": {
      short: "E",
      value: "FILE",
      repeatable: true,
      setting: true,
      describe: "a further CA to trust for TLS",
    },
    insecure: { short: "i", setting: true, describe: "accept any TLS certificate" },
    timeout: { value: "NUMBER", setting: true, describe: "seconds to wait for the verdict; 30 by default" },
    "dry-run": { describe: "show the requests, and open no connection" },
  },
  example: "-f signed-gizmo.cbor -s http://127.0.0.1:8888/endorsement-provisioning/v1/submit",
  async run(values, terminal) {
    const { "corim-file": file } = values;
    const options: SubmitOptions = {
      ...terminal.options,
      apiServer: values["api-server"],
      mediaType: values["media-type"],
      auth: authentication(values),
      caCerts: values["ca-cert"],
      insecure: values.insecure,
      clientCert: values["client-cert"],
      clientKey: values["client-key"],
      proxy: proxyVariables(),
      timeout: values.timeout === undefined ? undefined : Number(values.timeout.replace(/s$/, "")),
    };
    if (values["dry-run"]) {
      const preview = await terminal.take(previewSubmission(file, options));
      for (const line of previewLines(file, preview)) terminal.say(line);
      terminal.result({ file, dryRun: true, ...preview });
      return;
    }
    const submitted = await terminal.take(submitCorim(file, options));
    terminal.say(`>> ${quoted(file)} submit ok`);
    terminal.say(identityLine(submitted));
    terminal.result({ file, ...submitted });
  },
});

/** The name in lower case wins, as for curl. */
function proxyVariables(): ProxyOptions {
  const [https, http, noProxy] = ["https_proxy", "http_proxy", "no_proxy"].map(
    (name) => process.env[name] || process.env[name.toUpperCase()],
  );
  return { https, http, noProxy };
}

function identityLine({ corimId, sha256 }: Submitted): string {
  return `>> id ${quoted(corimId)}, SHA-256 ${sha256}`;
}

function previewLines(file: string, preview: SubmissionPreview): string[] {
  const discovers = preview.requests.some(({ purpose }) => purpose === "discovery");
  return [
    ...preview.requests.flatMap(requestLines),
    ...(discovers ? [">> the path of the last request is the usual one; discovery may name another"] : []),
    `>> ${quoted(file)} not sent (--dry-run)`,
    identityLine(preview),
  ];
}

function requestLines({ method, url, headers, form, proxy }: PlannedRequest): string[] {
  const capitalised = (name: string): string => name.replace(/\b[a-z]/g, (letter) => letter.toUpperCase());
  return [
    `${method} ${url}${proxy ? ` (through the proxy ${proxy})` : ""}`,
    ...Object.entries(headers).map(([name, value]) => `${capitalised(name)}: ${value}`),
    ...(form ? ["", form] : []),
    "",
  ];
}
