// The form in which the catalogue, and a policy's `programs`, say what a program does. See docs/guards/shell-effects.md.

export const EFFECTS = ['read', 'write', 'run', 'fetch', 'network', 'publish', 'discard', 'secret', 'system'] as const;
export type Effect = (typeof EFFECTS)[number];

/** Words of a usage that are not effects. */
export const MARKS = [
  /** What it does cannot be told, so it gets `otherwise`. */
  'unknown',
  /** It takes further commands on its input. */
  'interactive',
  /** The operands that are read are written too, as with `--fix`. */
  'edits',
  /** The operands that are deleted may be folders. */
  'recursive',
  /** It applies the patch on its input, unless it is given a `<patch>` file. */
  'patches',
  /** It writes files whose names cannot be seen, as in an archive. That is harmless only in a scratch folder. */
  'unpacks',
  /** It also writes each written operand's name without an ending such as `.gz`. */
  'decompresses',
  /** It runs the files of code that it is given, as a test runner does. */
  'loads',
] as const;
export type Mark = (typeof MARKS)[number];

/** What an operand, or the value of an option, can be. */
export const KINDS = [
  'text',
  'arg',
  'read',
  'list',
  'write',
  'delete',
  'folder',
  'glob',
  'data',
  'url',
  'host',
  'remote',
  'package',
  'setting',
  'target',
  'script',
  'program',
  'module',
  'command',
  'remote-command',
  'script-or-command',
  'tool',
  'shell',
  'code',
  'python',
  'patch',
  'suffix',
] as const;
export type Kind = (typeof KINDS)[number];

/** Effects, and then the kinds of the operands or values: `write <read>... <write>`. */
export type Usage = string;

export interface ProgramDetails {
  /** Its usage. With `commands`, the usage when no listed subcommand is given. */
  does?: Usage;
  /** Its usage when it has no operand. */
  bare?: Usage;
  /** By their spellings, such as `-o --output`. Subcommands inherit them. */
  options?: Readonly<Record<string, Usage>>;
  /** Options that subcommands do not inherit, as `-C` means another thing after `git log`. */
  own_options?: Readonly<Record<string, Usage>>;
  /** By name. Commas separate names, a space leads to a subcommand's own subcommand, and `*` is any text. */
  commands?: Readonly<Record<string, Program>>;
  /** An option that is not listed gets `otherwise`. Subcommands inherit this. */
  strict?: boolean;
  /** Options are whole words after one dash or two, as in `-race`. Subcommands inherit this. */
  word_options?: boolean;
  /** `/p:x` is `-p:x`, as for MSBuild. Not open to policies. */
  slash_options?: boolean;
  /** It takes options from among the words of the command that it runs, up to `--`. Not open to policies. */
  late_options?: boolean;
  /** A target may start with the name of a project, as in `web:deploy`. Not open to policies. */
  project_targets?: boolean;
  /** For what a table cannot say: a usage that replaces `does` for these arguments. Not open to policies. */
  refine?: (given: Given) => Usage | undefined;
}

export type Program = Usage | ProgramDetails;

/** By name. Commas separate the names of one program. */
export type Programs = Readonly<Record<string, Program>>;

/** A command's arguments, for `refine`. Text that is known only at run time is a NUL. */
export interface Given {
  /** Whether any of these options is given. */
  has(...spellings: string[]): boolean;
  values(...spellings: string[]): string[];
  /** Those after the subcommand, and before any command or program that it runs. */
  operands: readonly string[];
}
