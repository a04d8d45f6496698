import { type SandboxOptions, startSandbox } from "../../provisioning/sandbox.js";
import { command } from "../command.js";
import { quoted } from "../terminal.js";

// None of these is a setting: a config file that is meant for `submit` must not change what the sandbox demands.
export default command({
  flags: {
    store: { value: "DIR", required: true, describe: "the folder that accepted CoRIMs are kept in" },
    port: { value: "NUMBER", describe: "the port on 127.0.0.1; 8888 by default, and 0 takes a free one" },
    "tls-cert": { value: "FILE", describe: "serve TLS with this certificate" },
    "tls-key": { value: "FILE", describe: "the private key of that certificate, or env:NAME" },
    "client-ca": { value: "FILE", repeatable: true, describe: "demand a client certificate from this CA" },
    username: { short: "U", value: "TEXT", describe: "demand basic authentication as this user" },
    password: { short: "P", value: "TEXT", describe: "that user's password; safer in CORIMKIT_PASSWORD" },
    "trust-anchors": {
      value: "FILE",
      repeatable: true,
      describe: "accept only CoRIMs that verify under these anchors",
    },
    "require-verified": { describe: "do not start without --trust-anchors" },
    profile: { value: "TEXT", repeatable: true, describe: "a profile to take; any by default" },
    async: { describe: "answer with 201 and a session to poll" },
  },
  example: "--store received --port 8888 --async --target veraison-2511",
  async run(values, terminal) {
    const { store, port = "8888", username } = values;
    const { CORIMKIT_PASSWORD, COCLI_PASSWORD } = process.env;
    const onSubmission: SandboxOptions["onSubmission"] = (outcome) =>
      terminal.say(
        "stored" in outcome ? `>> stored ${quoted(outcome.stored)}` : `>> refused: ${outcome.refused}`,
      );
    const sandbox = await startSandbox({
      ...terminal.options,
      target: terminal.targetWasGiven ? terminal.options.target : undefined,
      store,
      port: Number(port),
      tlsCert: values["tls-cert"],
      tlsKey: values["tls-key"],
      clientCas: values["client-ca"],
      username,
      password: values.password ?? (username && (CORIMKIT_PASSWORD || COCLI_PASSWORD)),
      trustAnchors: values["trust-anchors"],
      requireVerified: values["require-verified"],
      profiles: values.profile,
      async: values.async,
      onSubmission,
    });
    const stopped = new Promise((resolve) => process.once("SIGINT", resolve).once("SIGTERM", resolve));
    terminal.say(`>> listening on ${sandbox.url}`);
    terminal.remark(
      "This endpoint is for rehearsal: it checks and stores CoRIMs, but is no verifier. Production and scale-out belong to Veraison. Stop it with Ctrl-C.",
    );
    // A script needs the address now, not when the server stops.
    terminal.result({ url: sandbox.url, store });
    terminal.finish();
    await stopped;
    await sandbox.close();
  },
});
