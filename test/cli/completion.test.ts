import t from "tap";
import { bundle, workspace } from "../support/command.js";
import { needs } from "../support/needs.js";

const expectations = {
  co: ["comid", "completion", "convert", "corim", "coswid", "cotl", "cots"],
  "corim s": ["sign", "submit"],
  "corim verify -f x --tr": ["--trust-anchors"],
  "comid create --target ver": ["veraison-2511", "veraison-2608"],
  "completion f": ["fish"],
};

/** Each runs the shell's own completion on a line, and prints the candidates. */
const drivers = {
  bash: (line) => [
    "bash",
    "-c",
    `. ./script; COMP_WORDS=(corimkit ${line}); COMP_CWORD=$((\${#COMP_WORDS[@]} - 1)); _corimkit; echo "\${COMPREPLY[@]}"`,
  ],
  zsh: (line) => [
    "zsh",
    "-c",
    `compdef() { :; }; compadd() { shift; print -l -- \${(M)@:#\${words[CURRENT]}*}; }; . ./script; words=(corimkit ${line}); CURRENT=$#words; _corimkit`,
  ],
  fish: (line) => ["fish", "--no-config", "-c", `source script; complete -C 'corimkit ${line}'`],
};

for (const [shell, driver] of Object.entries(drivers)) {
  t.test(`${shell} completes commands, flags and values`, needs(shell), async (t) => {
    const space = workspace(t);
    space.write("script", space.corimkit(`completion ${shell}`).stdout);
    for (const [line, words] of Object.entries(expectations)) {
      t.strictSame(space.prepare(driver(line)).stdout.trim().split(/\s+/).sort(), words, line);
    }
  });
}

t.test("the script for PowerShell registers the same table", async (t) => {
  const { stdout } = workspace(t).corimkit("completion powershell");
  t.match(stdout, "Register-ArgumentCompleter -Native -CommandName corimkit");
  t.match(stdout, "$table['key:'] = 'generate public cert'");
});

t.test("the tab key completes in an interactive bash", needs("bash", "script"), async (t) => {
  const space = workspace(t, { "signed gizmo.cbor": "", "keys/ca.crt": "" });
  const lines = {
    "cori\tver\t-f sig\t--trust-a\tke\t\t": "corim|verify|-f|signed gizmo.cbor|--trust-anchors|keys/ca.crt|",
    "comid cr\t--target veraison-25\t": "comid|create|--target|veraison-2511|",
    "--json comid cr\t--target=coc\t--stri\t": "--json|comid|create|--target=cocli-1.0|--strict|",
    "corim display --file=sig\t": "corim|display|--file=signed gizmo.cbor|",
    "inspect sig\t": "inspect|signed gizmo.cbor|",
    "--target ietf key gen\t": "--target|ietf|key|generate|",
    // Ctrl-B moves the cursor back.
    "key  --json\x02\x02\x02\x02\x02\x02\x02pu\t": "key|public|--json|",
  };
  // What the shell would run shows what the keys did to the line.
  space.write(
    "rc",
    `source <("${process.execPath}" "${bundle}" completion bash)\ncorimkit() { printf '%s|' "$@"; echo; } >>ran`,
  );
  const typed = Object.keys(lines).map((keys) => `corimkit ${keys}\n`);
  space.run(["script", "-qc", "bash --rcfile rc -i", "/dev/null"], {
    input: `${typed.join("")}exit\n`,
    env: { TERM: "dumb" },
  });
  t.strictSame(String(space.read("ran")).trimEnd().split("\n"), Object.values(lines));
});
