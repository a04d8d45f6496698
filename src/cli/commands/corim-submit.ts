import { CorimkitError, failure } from "../../core/findings.js";
import { readInput, readKeyInput } from "../../core/input.js";
import { limits } from "../../core/limits.js";
import {
  type PlannedRequest,
  previewSubmission,
  type SubmissionPreview,
} from "../../provisioning/preview.js";
import { type SubmitOptions, type Submitted, submitCorim } from "../../provisioning/submit.js";
import { authentication, authFlags } from "../auth-flags.js";
import { runBatch } from "../batch.js";
import { command } from "../command.js";
import { secondsIn } from "../flag-values.js";
import { proxyVariables } from "../proxy-variables.js";
import { quoted, type Terminal } from "../terminal.js";

export default command({
  flags: {
    "corim-file": {
      short: "f",
      value: "FILE",
      required: true,
      repeatable: true,
      describe: "a CoRIM, signed or not",
    },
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
    const files = [...new Set(values["corim-file"])];
    const [file] = files;
    if (file === undefined) throw failure("usage", "--corim-file is missing: give a CoRIM, signed or not");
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
      timeout: secondsIn(values.timeout),
    };
    const send = values["dry-run"] ? preview : submit;
    if (files.length > 1) return sendEach(files, send, options, terminal);
    terminal.result({ file, ...(await send(file, options, terminal)) });
  },
});

async function submit(file: string, options: SubmitOptions, terminal: Terminal): Promise<object> {
  const submitted = await terminal.take(submitCorim(file, options));
  terminal.say(`>> ${quoted(file)} submit ok`);
  terminal.say(identityLine(submitted));
  return submitted;
}

async function preview(file: string, options: SubmitOptions, terminal: Terminal): Promise<object> {
  const planned = await terminal.take(previewSubmission(file, options));
  for (const line of previewLines(file, planned)) terminal.say(line);
  return { dryRun: true, ...planned };
}

/**
 * Sends the files one after another. Credentials that were turned down are not sent again, since that could lock the
 * account.
 */
function sendEach(
  files: string[],
  send: typeof submit,
  given: SubmitOptions,
  terminal: Terminal,
): Promise<void> {
  const options = withTlsFilesRead(given);
  let denied: string | undefined;
  const each = async (file: string): Promise<object> => {
    if (denied !== undefined)
      throw failure("authentication", `access was denied for ${quoted(denied)}; the POST was not sent`, {
        file,
      });
    return send(file, options, terminal).catch((error: unknown) => {
      if (error instanceof CorimkitError && error.code === "authentication") denied = file;
      throw error;
    });
  };
  const failed = (file: string, reason: string): string => `>> ${quoted(file)} submit failed: ${reason}`;
  return runBatch(files, { each, failed, noun: "submission(s)" }, terminal);
}

/** A key may come through a pipe, which can be read only once. */
function withTlsFilesRead(options: SubmitOptions): SubmitOptions {
  const { caCerts, clientCert, clientKey, maxSize = limits.size } = options;
  return {
    ...options,
    caCerts: caCerts?.map((input) => readInput(input, { maxSize })),
    clientCert: clientCert && readInput(clientCert, { maxSize }),
    clientKey: clientKey && readKeyInput(clientKey, { maxSize }),
  };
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
