// What a program that runs other commands would do with its arguments.

import type { Argument } from '../syntax/argument.js';
import type { Setting } from '../syntax/variables.js';

export interface Launch {
  /** It adds no power to what it runs, and so needs no grant. */
  transparent?: boolean;
  /** The arguments that are its own, and not those of what it runs. */
  own?: readonly Argument[];
  commands?: (readonly Argument[])[];
  /** Where a command that its grant covers may start, such as the tool after `npx`. Other patterns still apply. */
  covered?: number[];
  /** Command lines that it hands to a shell. */
  scripts?: Argument[];
  /** The shell is known to have Bash's extensions. */
  bash?: boolean;
  /** It runs them in the calling shell, so that a `cd` lasts. */
  sameShell?: boolean;
  /** Where it runs them. */
  folder?: Argument | 'unknown';
  settings?: Setting[];
  /** Why it cannot be told what it runs. */
  unknown?: string;
  /** It runs what it reads from an input that cannot be seen. */
  readsCommands?: boolean;
  /** It opens a session elsewhere, which runs whatever is fed to it. */
  logsIn?: boolean;
  /** It runs a file of shell commands, which cannot be seen: the file, and then its arguments. */
  runsFile?: readonly Argument[];
  /** It only checks that file's syntax. */
  checksOnly?: boolean;
  /** A run-time word could make it run any command. */
  injectable?: Argument;
}

/** `input` is the here-document or here-string that the program reads, if any. */
export type Launcher = (words: readonly Argument[], input: Argument | undefined, name: string) => Launch;

/** Of a program that runs nothing. */
export const NO_LAUNCH: Readonly<Launch> = {};
