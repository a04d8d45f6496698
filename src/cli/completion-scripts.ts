import type { FlagTable } from "./command.js";

/** A point on the command line: the command words so far, and what may follow them. */
export interface Stop {
  readonly path: string;
  readonly words: readonly string[];
  readonly flags: FlagTable;
}

/**
 * Every script is the same look-up in one table, keyed by the command words and then by "" for the
 * next word, "-" for a flag, or a flag for its value. An empty entry means file names.
 */
function table(stops: readonly Stop[]): [key: string, words: string][] {
  return stops.flatMap(({ path, words, flags }): [string, string][] => [
    [`${path}:`, words.join(" ")],
    [
      `${path}:-`,
      Object.keys(flags)
        .map((name) => `--${name}`)
        .join(" "),
    ],
    ...Object.entries(flags).flatMap(([name, { short, value, choices = [] }]) =>
      (value ? [`--${name}`, ...(short ? [`-${short}`] : [])] : []).map((flag): [string, string] => [
        `${path}:${flag}`,
        choices.join(" "),
      ]),
    ),
  ]);
}

function posixLookUp(stops: readonly Stop[]): string {
  return `_corimkit_table() {
  case "$1" in
${table(stops)
  .map(([key, words]) => `    "${key}") REPLY="${words}" ;;`)
  .join("\n")}
    *) return 1 ;;
  esac
}

# Arguments: the word being completed, then the words before it. The candidates are left in REPLY.
_corimkit_candidates() {
  local current="$1" at="" previous="" word
  shift
  for word in "$@"; do
    [ "$word" = "=" ] && continue
    _corimkit_table "\${at:+$at }$word:" && at="\${at:+$at }$word"
    previous="$word"
  done
  case "$previous" in -?*) _corimkit_table "$at:$previous" && return ;; esac
  case "$current" in -*) _corimkit_table "$at:-" ;; *) _corimkit_table "$at:" ;; esac
}
`;
}

function bash(stops: readonly Stop[]): string {
  return `# bash completion for corimkit
${posixLookUp(stops)}
_corimkit() {
  local REPLY current="\${COMP_WORDS[COMP_CWORD]#=}"
  _corimkit_candidates "$current" "\${COMP_WORDS[@]:1:COMP_CWORD-1}"
  COMPREPLY=($(compgen -W "$REPLY" -- "$current"))
}
complete -o default -F _corimkit corimkit
`;
}

function zsh(stops: readonly Stop[]): string {
  return `#compdef corimkit
${posixLookUp(stops)}
_corimkit() {
  local REPLY
  _corimkit_candidates "\${words[CURRENT]}" "\${(@)words[2,CURRENT-1]}"
  if [[ -n "$REPLY" ]]; then compadd -- \${=REPLY}; else _files; fi
}
if [[ "\${funcstack[1]}" == _corimkit ]]; then _corimkit "$@"; else compdef _corimkit corimkit; fi
`;
}

function fish(stops: readonly Stop[]): string {
  return `# fish completion for corimkit
function __corimkit_table
  switch $argv[1]
${table(stops)
  .map(([key, words]) => `    case "${key}"; printf '%s\\n' ${words}`)
  .join("\n")}
    case '*'; return 1
  end
end

function __corimkit_candidates
  set -l words (commandline -opc)
  set -l at ""
  for word in $words[2..]
    set -l next (string trim -- "$at $word")
    __corimkit_table "$next:" >/dev/null; and set at $next
  end
  string match -qr -- '^-.' $words[-1]; and __corimkit_table "$at:$words[-1]"; and return
  if string match -q -- '-*' (commandline -ct); __corimkit_table "$at:-"; else; __corimkit_table "$at:"; end
end

complete -c corimkit -f -n '__corimkit_candidates | string length -q' -a '(__corimkit_candidates)'
`;
}

function powershell(stops: readonly Stop[]): string {
  return `# PowerShell completion for corimkit
Register-ArgumentCompleter -Native -CommandName corimkit -ScriptBlock {
  param($current, $commandAst, $cursor)
  # A literal hash table would take -t and -T for one key.
  $table = New-Object System.Collections.Hashtable ([System.StringComparer]::Ordinal)
${table(stops)
  .map(([key, words]) => `  $table['${key}'] = '${words}'`)
  .join("\n")}
  $at = ''
  $previous = ''
  foreach ($element in ($commandAst.CommandElements | Select-Object -Skip 1)) {
    if ($element.Extent.EndOffset -ge $cursor) { break }
    $previous = $element.Extent.Text
    $next = "$at $previous".Trim()
    if ($table.ContainsKey($next + ':')) { $at = $next }
  }
  $key = $at + ':'
  if ($previous -like '-?*' -and $table.ContainsKey($key + $previous)) { $key += $previous }
  elseif ($current -like '-*') { $key += '-' }
  $table[$key] -split ' ' | Where-Object { $_ -and $_.StartsWith($current) } | ForEach-Object {
    [System.Management.Automation.CompletionResult]::new($_, $_, 'ParameterValue', $_)
  }
}
`;
}

export const scripts: Record<string, (stops: readonly Stop[]) => string> = { bash, zsh, fish, powershell };
