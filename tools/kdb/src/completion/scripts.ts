// Each script hands the line up to the cursor to `kdb completion`, so it stays right when kdb changes. The answer's
// first line is `files` or `words`. Each further one is a word, perhaps with a tab and a description.
// A word that ends in / is unfinished, and gets no space after it.

const BASH = `_kdb() {
  local kind word
  COMPREPLY=()
  {
    read -r kind
    while IFS= read -r word; do COMPREPLY+=("$word"); done
  } < <(kdb completion bash -- "\${COMP_LINE:0:COMP_POINT}" "$2" 2>/dev/null </dev/null)
  if [[ $kind == files ]]; then
    compopt -o default
  elif [[ \${COMPREPLY[0]-} == */ ]]; then
    compopt -o nospace
  fi
}
complete -F _kdb kdb
`;

const ZSH = `#compdef kdb
_kdb() {
  local -a answer finished unfinished
  local line word
  answer=("\${(@f)$(kdb completion zsh -- "\${(j: :)words[1,CURRENT-1]} $QIPREFIX$PREFIX" 2>/dev/null </dev/null)}")
  if [[ $answer[1] == files ]]; then
    compset -P '--[^=]#='
    _files
    return
  fi
  for line in "\${(@)answer[2,-1]}"; do
    word=\${line%%$'\\t'*}
    if [[ $word == */ ]]; then
      unfinished+=("$word")
    else
      finished+=("\${\${\${line//\\\\/\\\\\\\\}//:/\\\\:}/$'\\t'/:}")
    fi
  done
  local result=1
  _describe kdb finished && result=0
  compadd -S '' -a unfinished && result=0
  return result
}
if [[ $funcstack[1] == _kdb ]]; then _kdb "$@"; else compdef _kdb kdb; fi
`;

const FISH = `function __kdb_complete
    set -l line (string escape -- (commandline -opc)) (commandline -ct)""
    set -l answer (kdb completion fish -- "$line" 2>/dev/null </dev/null)
    if test "$answer[1]" = files
        # A command that fish does not know has its arguments completed as files.
        complete -C "__kdb_any_file $line[-1]"
    else
        string join -- \\n $answer[2..-1]
    end
end
complete -c kdb -f -a '(__kdb_complete)'
`;

export const SCRIPTS: ReadonlyMap<string, string> = new Map([
  ["bash", BASH],
  ["zsh", ZSH],
  ["fish", FISH],
]);
