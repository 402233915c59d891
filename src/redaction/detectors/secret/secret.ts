// Credentials, known by their own shape, by the name that they are given, or by their place in a command.
import { type Detector, defineDetector } from '../../detector.js';
import { EVERY_SIGN, signsOf } from '../../signs.js';
import { findAssignments } from './assignments.js';
import { findInCommands } from './commands.js';
import { barOf, MIXED, RANDOM } from './names.js';
import { findTokens } from './tokens.js';
import { isSecretText } from './values.js';

const SEPARATORS = ':= >($\t';
const SEPARATOR = new RegExp(`[${SEPARATORS}]`);
const SEPARATOR_SIGNS = signsOf(SEPARATORS);
/** What a project's own JSON has under such names: the version of the package `cookie`, or a variable to fill in. */
const NO_SECRET = /^(?:(?:[~^]|>=)\d+\.\d+(?:\.\d+)?|\d{1,2}\.\d{1,2}\.\d{1,2}|\$\{[\w.:-]+\})$/;

export const secret: Detector = defineDetector({
  name: 'secret',
  stepsPerCharacter: 1,
  minLength: 5,
  claimsKey: (key) => barOf(key) <= MIXED,
  spares: (text) => text.length >= 4 && NO_SECRET.test(text) && !text.includes(':-'),
  find(text, report, key, { signs, letters }) {
    if (text.length >= 12 && key !== '' && barOf(key) === RANDOM && isSecretText(text, RANDOM)) report(0, text.length);
    // Dates and amounts have fewer letters than the shortest prefix or name, `r8_` and `pw`.
    if (letters >= 2) findTokens(text, report, signs);
    if (signs === EVERY_SIGN ? !SEPARATOR.test(text) : !(signs & SEPARATOR_SIGNS)) return;
    if (letters >= 2) findAssignments(text, report);
    findInCommands(text, report, signs);
  },
});
