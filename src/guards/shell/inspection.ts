// The state of one walk over a command line: the verdict so far, and what is known of the shell.

import { quote } from '../../base/text/shorten.js';
import { charge } from '../../base/work-budget.js';
import { ALLOWED, type GuardContext, type GuardResult, notUnderstood, offering, worse } from '../guard.js';
import type { Offer } from '../hold.js';
import type { ShellRules } from './patterns/shell-rules.js';
import type { Argument } from './syntax/argument.js';
import type { Folders } from './syntax/folders.js';
import { type KnownValues, NO_VALUES } from './syntax/known-values.js';
import type { Passages } from './syntax/long-script.js';

/** Counted in nodes of the syntax tree and in wrappers: some twenty levels of `sh -c` or `$(...)`. */
const MOST_DEPTH = 128;
/** Characters that may be read, again and again in nested scripts, so that time is linear in the input. */
const WORK_AT_LEAST = 50_000;
const WORK_PER_CHARACTER = 8;
const STEPS_PER_WORK = 25;
export const STEPS_PER_NODE = 150;

export class TooComplex extends Error {}

export class Inspection {
  verdict: GuardResult = ALLOWED;
  folders: Folders = [''];
  /** Where the last command, a `cd`, leads if it succeeds. */
  arrival?: { folders: Folders };
  /** Variables that surely hold a number here. */
  numbers: readonly string[] = [];
  /** Variables that are given text somewhere, and those that arithmetic reads somewhere. */
  texts: Set<string> | undefined;
  calculated: Set<string> | undefined;
  /** Variables whose value is sure here. Undefined when values are not followed, or no longer can be. */
  values: KnownValues | undefined;
  /** The script that positions refer to, and whether a shell without Bash's extensions may run it. */
  script: { source: string; posix: boolean; passages: Passages; scope: object } = {
    source: '',
    posix: false,
    passages: [],
    scope: {},
  };
  /** What the latest `echo` or `printf` printed, which a pipe may hand on. */
  printed: Argument | undefined;
  /** Words that may not be a command at all are being tried as one. */
  isProbing = false;
  /** Some command of the line may have a pipe or a file for its input. */
  hasInput = false;
  /** The command that is being judged surely has. */
  isFed = false;
  #depth = 0;
  #work: number;

  constructor(
    readonly rules: ShellRules,
    readonly context: GuardContext,
    length: number,
    /** Judges a command line that a command hands to a shell. */
    readonly judgeScript: (inspection: Inspection, script: Argument, posix: boolean) => void,
    readonly judgeWords: (inspection: Inspection, words: readonly Argument[]) => void,
  ) {
    this.values = rules.effects && NO_VALUES;
    this.#work = WORK_AT_LEAST + WORK_PER_CHARACTER * length;
  }

  report(verdict: GuardResult): void {
    if (verdict !== ALLOWED) this.verdict = worse(this.verdict, verdict);
  }

  notUnderstood(part: string, why: string): void {
    this.report(notUnderstood(this.rules, `${quote(part)} ${why}`));
  }

  /** For a reason that whoever approves must see, whatever else holds the line. */
  reportFirst(why: string): void {
    this.verdict = worse(notUnderstood(this.rules, why), this.verdict);
  }

  takesCommands(part: string): void {
    this.reportFirst(`${quote(part)} takes further commands on its input, where they cannot be seen`);
  }

  notGranted(part: string, why: string, offers: readonly Offer[] = []): void {
    const outcome = this.rules.otherwise;
    if (outcome !== 'allow') this.report(offering(outcome, `${quote(part)} ${why}`, offers));
  }

  /** The verdict of `visit` alone, which is not reported. */
  aside(visit: () => void): GuardResult {
    const before = this.verdict;
    this.verdict = ALLOWED;
    try {
      visit();
      return this.verdict;
    } finally {
      this.verdict = before;
    }
  }

  lookUp(name: string): Argument | undefined {
    const value = this.values?.get(name);
    return value?.script === this.script.scope ? value.argument : undefined;
  }

  readonly spend = (work: number): void => {
    charge(work * STEPS_PER_WORK);
    this.#work -= work;
    if (this.#work < 0) throw new TooComplex();
  };

  descend(visit: () => void): void {
    charge(STEPS_PER_NODE);
    if (++this.#depth > MOST_DEPTH) throw new TooComplex();
    visit();
    this.#depth--;
  }

  /** Visits what runs in another process, whose `cd` does not last. */
  apart(folders: Folders, visit: () => void): void {
    const before = this.folders;
    this.folders = folders;
    visit();
    this.folders = before;
  }
}
