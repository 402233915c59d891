// One command that is judged by its effects, and the ways in which it is reported.

import { quote } from '../../../base/text/shorten.js';
import { charge } from '../../../base/work-budget.js';
import { offering } from '../../guard.js';
import type { Offer } from '../../hold.js';
import type { Effect } from '../catalogue/format.js';
import type { Inspection } from '../inspection.js';
import { type Argument, asWritten, hasHole } from '../syntax/argument.js';
import type { Folders } from '../syntax/folders.js';
import type { EffectRules } from './effect-rules.js';

const IN_WORDS: Record<Effect, string> = {
  read: 'reads files',
  write: 'changes files',
  run: "runs the project's code",
  fetch: "contacts the project's remotes or package registries",
  network: 'uses the network',
  publish: 'changes something beyond this machine',
  discard: 'can lose work or data',
  secret: 'can reveal secrets',
  system: 'changes this machine beyond the project',
};
const STEPS_PER_HOLD = 400;
const NEVER_REMEMBERED = new Set<Effect>(['publish', 'discard', 'secret', 'system']);

export class Command {
  /** The program and its known subcommands. */
  prefix: readonly string[];
  /** Where its relative paths start, and where it works. They differ after an option such as `-C`. */
  folders: Folders;
  worksIn: Folders;
  /** Whether a target may start with the name of a project, as `web:build` does. */
  hasProjectTargets = false;
  readonly effects: Effect[] = [];
  /** The commands and command lines that it runs in its turn. */
  readonly commands: { words: readonly Argument[]; folders: Folders; maybe?: boolean }[] = [];
  readonly scripts: Argument[] = [];
  #source: string | undefined;

  constructor(
    readonly inspection: Inspection,
    readonly rules: EffectRules,
    readonly words: readonly Argument[],
    /** Its here-document or here-string. */
    readonly input: Argument | undefined,
    /** Whether a pattern has already decided what would get `otherwise`. */
    readonly isGranted: () => boolean,
  ) {
    this.prefix = [words[0]?.text ?? ''];
    this.folders = inspection.folders;
    this.worksIn = inspection.folders;
  }

  get source(): string {
    this.#source ??= asWritten(this.words);
    return this.#source;
  }

  /** `cause` says what in the command has the effect. */
  has(effect: Effect, cause = ''): void {
    if (this.effects.includes(effect)) return;
    this.effects.push(effect);
    const { inspection } = this;
    const listed = this.rules.verdicts[effect];
    const outcome = listed ?? inspection.rules.otherwise;
    if (outcome === 'allow' || (listed === undefined && this.isGranted())) return;
    const why = `${quote(this.source)} ${IN_WORDS[effect]} (${effect})${cause}`;
    inspection.report(offering(outcome, why, NEVER_REMEMBERED.has(effect) ? [] : this.offers(this.prefixes())));
  }

  /** Gives it `otherwise`. Any of the patterns would lift that. */
  unknown(why: string, patterns: readonly string[] = []): void {
    const { otherwise } = this.inspection.rules;
    if (otherwise === 'allow' || this.isGranted()) return;
    this.inspection.report(offering(otherwise, `${quote(this.source)} ${why}`, this.offers(patterns)));
  }

  notUnderstood(why: string): void {
    this.inspection.notUnderstood(this.source, why);
  }

  /** The prefix as a pattern, and then each shorter one. */
  prefixes(words = this.prefix): string[] {
    return words.map((_, at) => `${words.slice(0, words.length - at).join(' ')} *`);
  }

  private offers(patterns: readonly string[]): Offer[] {
    charge(STEPS_PER_HOLD + this.words.length);
    if (this.words.some((word) => hasHole(word) && !word.plain) || /\s/.test(this.prefix.join(''))) return [];
    // Anything else would read as a wider pattern than it is.
    const arePlain = patterns.every((pattern) => /^[\w@%+=:,./~^ -]+(?: \*(?: --help)?)?$/.test(pattern));
    return arePlain ? patterns.map((pattern) => ({ kind: 'command', pattern })) : [];
  }
}
