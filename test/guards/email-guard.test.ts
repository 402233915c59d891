import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { compileEmailGuard } from '../../src/guards/email/email-guard.js';

const guard = compileEmailGuard({
  type: 'email',
  allow: ['*@example.com', '*@*.bücher.test', 'kai@partner.test'],
  deny: ['board@example.com', '*@rival.test'],
  otherwise: 'escalate',
});

describe('the email guard', () => {
  it.each([
    ['', 'allow'],
    ['A.B+tag@EXAMPLE.com.', 'allow'],
    ['"Help, Desk" <desk@example.com>; Sales Team <sales@example.com>,', 'allow'],
    ["Büro d'Essai <o'x@example.com>", 'allow'],
    ['a@example.com b@example.com\nc@example.com', 'allow'],
    ['a@example.com (Accounts)', 'allow'],
    ['"a@example.com" <a@example.com>', 'allow'],
    ['a@shop.xn--bcher-kva.test', 'allow'],
    ['a@bücher.test', 'escalate'],
    ['a@sub.example.com', 'escalate'],
    ['a@example.com.other.test', 'escalate'],
    ['a@notexample.com', 'escalate'],
    ['a@exаmple.com', 'escalate'],
    ['\u212aai@partner.test', 'escalate'],
    ['kai+x@partner.test', 'escalate'],
    ['x@other.test; a@example.com', 'escalate'],
    ['"a@example.com" <x@other.test>', 'escalate'],
    ['x@other.test <a@example.com>', 'escalate'],
    ['"a, x@other.test, b" <a@example.com>', 'escalate'],
    ['a@example.com (x@other.test)', 'escalate'],
    ['a@example.com(x).other.test', 'escalate'],
    ['a@example.com (x) .other.test', 'escalate'],
    ['"x@other.test"@example.com', 'escalate'],
    ['x%other.test@example.com', 'escalate'],
    ['x@other.test@example.com', 'escalate'],
    ['<@other.test:a@example.com>', 'escalate'],
    ['=?utf-8?q?x=40other.test=3e?=@example.com', 'escalate'],
    ['a@example.com\r\nBcc: b@example.com', 'escalate'],
    ['root, a@example.com', 'escalate'],
    ['-oQ@example.com', 'escalate'],
    ['a@example.com, Board <BOARD+x@example.com>', 'deny'],
    ['b.oard@example.com', 'deny'],
    ['a@RIVAL.test.', 'deny'],
    [5, 'deny'],
    [{ email: 'a@example.com' }, 'deny'],
  ])('%j is %s', (value, outcome) => expect(guard(value, {}).outcome).toBe(outcome));

  it('names the address and the pattern', () => {
    expect(guard('a@example.com, b@rival.test', {}).why).toBe(
      'the address "b@rival.test" matches the deny pattern "*@rival.test"',
    );
  });

  it("knows the caller's own domain, and grants nothing without one", () => {
    const own = compileEmailGuard({ type: 'email', allow: ['*@{principal.domain}'], escalate: ['{principal.email}'] });
    const judge = (to, email) => own(to, { email }).outcome;
    expect([judge('b@x.test', 'a@X.test'), judge('b@y.test', 'a@x.test'), judge('a+1@x.test', 'a@x.test')]).toEqual([
      'allow',
      'deny',
      'escalate',
    ]);
    expect(judge('b@x.test', undefined)).toBe('escalate');
  });

  it.each(['example.com', '@example.com', '*@{principal.tenant}'])('refuses the pattern %s', (pattern) => {
    expect(() => compileEmailGuard({ type: 'email', deny: [pattern] })).toThrow(/pattern|placeholder/);
  });

  it('never throws, and never allows text that holds an outside address', () => {
    const noise = fc
      .array(fc.constantFrom(...'<>"(),; \n\\@.a:', 'a@example.com'), { maxLength: 6 })
      .map((parts) => parts.join(''));
    const property = fc.property(
      noise,
      noise,
      (before, after) => guard(`${before}x@other.test${after}`, {}).outcome !== 'allow',
    );
    fc.assert(property, { seed: 3, numRuns: 3000 });
  });
});
