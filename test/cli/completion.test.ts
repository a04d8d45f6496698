import t from "tap";
import { workspace } from "../support/command.js";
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
      t.same(space.prepare(driver(line)).stdout.trim().split(/\s+/).sort(), words, line);
    }
  });
}

t.test("the script for PowerShell registers the same table", async (t) => {
  const { stdout } = workspace(t).corimkit("completion powershell");
  t.match(stdout, "Register-ArgumentCompleter -Native -CommandName corimkit");
  t.match(stdout, "$table['key:'] = 'generate public cert'");
});
