# yaml-language-server: $schema=../toolgate.schema.json
# A coding agent that edits, builds and tests in the workspace, off the network. See docs/presets.md, which lists what each $name stands for.
# The workspace is the call's context.cwd. To fix it instead, add `root:` to each set of path rules.
toolgate: 1
version: coding-workspace-write

tools:
  # A search such as `grep -r KEY .` reads secrets files without naming them.
  "{$read,$search,$shell}":
    output: {redact: [secret, private_key]}

  "{$read,$search}":
    roles: ["*"]
    approval: &own {self: true, remember: 30d} # the developer answers their own agent's prompts
    effect: read
    guards:
      path: &read
        type: path
        allow: &readable ["**", $scratch, $agent-notes, $agent-output, $agent-skills]
        deny: [$secrets]
        outside: escalate
      file_path: *read
      filePath: *read
      dir_path: *read
      absolute_path: *read
      notebook_path: *read
      target_file: *read
      target_directory: *read
      # A search can be aimed at a secrets file by its filter.
      glob: &filter {type: path, glob: true, allow: *readable, deny: [$secrets], outside: escalate}
      include: *filter
      include_pattern: *filter
      includePattern: *filter
      paths: *filter
  read_many_files:
    guards:
      paths: &printed {type: path, prints: true, allow: *readable, deny: [$secrets], outside: escalate}
      include: *printed
  "{Glob,glob}":
    guards:
      pattern: {type: path, glob: true, allow: *readable, outside: escalate}

  # A path under any other name would go unjudged.
  "{$read,$search,$edit}":
    arguments:
      type: object
      propertyNames:
        if: {pattern: "^(files?|file_?[nN]ames?|targetFile|cwd|root)$|([pP]aths?|[dD]ir|[dD]irectory|[fF]older)$"}
        then: {enum: [path, file_path, filePath, dir_path, absolute_path, notebook_path, paths, target_directory]}
  "{$read,$edit}":
    arguments:
      type: object
      patternProperties: {"[pP]ath$": {type: string}}
      anyOf: [{required: [file_path]}, {required: [filePath]}, {required: [path]}, {required: [absolute_path]}, {required: [notebook_path]}]

  "{$session}": {roles: ["*"], approval: *own, effect: read}

  $edit:
    roles: ["*"]
    approval: *own
    guards:
      path: &write
        type: path
        allow: &writable ["**", $scratch, $agent-notes]
        escalate: [$steering]
        deny: [$secrets]
        outside: escalate
      file_path: *write
      filePath: *write
      absolute_path: *write
      notebook_path: *write
      target_file: *write
      content: {type: value, max_bytes: 2000000}

  apply_patch:
    roles: ["*"]
    approval: *own
    arguments: {type: object, anyOf: [{required: [command]}, {required: [patchText]}]}
    guards:
      command: &patch {type: patch, format: codex, allow: *writable, escalate: [$steering], deny: [$secrets], outside: escalate}
      patchText: *patch

  $shell:
    roles: ["*"]
    approval: *own
    effect: write
    arguments: {type: object, required: [command]}
    rules: [{id: words, when: "type(args.command) == list", then: escalate, message: A list of words is not judged as one command.}]
    guards:
      command: &shell
        type: shell
        runs_in: [dir_path, workdir]
        may_run_in: [directory, cwd]
        effects:
          {read: allow, write: allow, run: allow, fetch: escalate, network: deny,
           publish: escalate, discard: escalate, system: escalate, secret: deny}
        deny: [
          "sudo *", "su *", "doas *", "rm -rf *", "shred *", "dd *", "mkfs* *", "shutdown *", "reboot *",
          "git push --force *", "git reset --hard *", "git clean -f *", "git filter-branch *", "npm publish *",
          "git push *", "git pull *", "git fetch *", "git clone *", "gh *", "glab *",
         ]
        otherwise: escalate
        variables: [$build]
        reads: {allow: *readable, deny: [$secrets], outside: escalate}
        writes: {allow: *writable, escalate: [$steering], deny: [$secrets], outside: escalate}
        scratch: [/tmp]
        python: {otherwise: escalate}
  PowerShell:
    guards:
      command: {<<: *shell, syntax: any}

  "{$fetch,$web-search}": {rules: [{id: offline, when: "true", then: deny, message: This policy is off the network.}]}
  "{EnterWorktree,CronDelete}": {roles: ["*"], approval: *own}
  "{$automation,ExitWorktree}": {roles: ["*"], approval: {self: true, required: true}}
  "{$mcp-resources,*}": {roles: ["*"], approval: *own, unlisted: escalate} # any other tool, such as an MCP server's
