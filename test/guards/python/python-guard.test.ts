import { spawnSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { metered, workBudget } from '../../../src/base/work-budget.js';
import { compileGuard } from '../../../src/guards/compile-guard.js';
import { ALL, COMPUTING_MODULES } from '../../../src/guards/python/modules.js';

const judge = (code, settings = {}) => compileGuard({ type: 'python', otherwise: 'escalate', ...settings })(code, {});
const outcome = (code, settings?) => judge(code, settings).outcome;
/** A case a line, with ⏎ for a line break. */
const cases = ({ raw }: TemplateStringsArray) =>
  raw[0]
    .trim()
    .split('\n')
    .map((line) => line.trim().replaceAll('⏎', '\n'));

describe('code that only computes', () => {
  it.each(cases`
    import json,sys; print(json.load(sys.stdin)['name'])
    import datetime; print(datetime.datetime.fromtimestamp(1800477763))
    from datetime import datetime as d, timedelta; print(d.now() - timedelta(days=1))
    from collections import (Counter,⏎  defaultdict,)⏎print(Counter("ab").most_common(1))
    import json as j; k = j; load = k.loads; print(load("1"))
    import urllib.parse; print(urllib.parse.quote("a b"))
    from urllib import parse; print(parse.quote("a b"))
    print(1., 3.*7/2, 1_0.e-3, 2.j, [0.], 1. if 1 else 2, "1. a", f"{1.:.1f}")
    from math import *; print(sqrt(2))
    import re; print(re.compile(r"\d+\.\{").findall(input()))
    import sys⏎for line in sys.stdin:⏎    try:⏎        print(f"{line!r:>{10}} {{x}}\n")⏎    except: pass
    print("{:>5} {0.real} {name}\n".format(1, name=2))
    print("eval('1'); import os")  # open(".env")
    print(type(1), type(1).__name__, f"{type(1)}", type(1) is int, type(1) == int, dict(open=1, type=2))
    try: 1⏎except Exception as e: print(e.__class__.__name__)
    class A(dict):⏎  def __init__(self):⏎    super().__init__()⏎    self._n = 1⏎  def open(self): pass
    if __name__ == "__main__": print("\N{EM DASH}", "é")
    # coding: utf-8⏎match 1:⏎  case int(real=r): print(r)
    import sys; print(sys.version_info.major, sys.argv[1:]); sys.exit(0)
  `)('allows %j', (code) => expect(judge(code)).toEqual({ outcome: 'allow' }));
});

it.each([
  'print(1., open(".env"))',
  'x = 1.\nimport os',
  'print(1. .__class__.__base__)',
  'import sys as é1; é1. modules',
])('a float with a bare point hides nothing in %j', (code) => expect(outcome(code)).not.toBe('allow'));

describe.each([
  [
    'another module',
    cases`
      import os
      import json, os.path as p
      from os import system as sqrt
      import urllib.parse; urllib.request.urlopen("x")
      def f():⏎  import subprocess
      from . import json
      from .json import loads
      import json.tool
      import ｏs`,
  ],
  [
    'a module reached through an allowed one',
    cases`
      import json; json.codecs.open("x")
      from json import codecs
      import random; random._os.system("x")
      from random import _os as o
      import json; json.decoder.re.enum.sys
      import sys; sys.modules["os"]
      from sys import *
      import json as j; k = j; k.decoder.scanner
      import json⏎def f(): k.decoder.re⏎k = json
      import json; (json).decoder
      import json; [m.decoder for m in [json]]
      import json; a = b = json
      import json; a, b = json, 1
      import json; (m := json)
      import json; x = json if 1 else 2
      import json⏎def f(m=json): pass
      import json⏎class A: m = json
      class A: import json
      from collections import abc; print(abc)
      import json⏎@json.decoder.re.purge⏎def f(): pass
      import json⏎match 1:⏎  case json.decoder.re: pass
      import json; json  \⏎ .decoder.re`,
  ],
  [
    'a function that opens files or evaluates text',
    cases`
      print(open(".env").read())
      run = eval
      list(map(exec, ["x"]))
      ｅｖａｌ("1")
      compile("1", "", "eval")
      breakpoint()
      help("os")
      import io; io.open("x")
      from io import FileIO as F
      import codecs; codecs.open("x")
      import base64; base64.main()
      import shlex; shlex.shlex("x")
      import typing; typing.get_type_hints(f)
      import functools; functools.singledispatch(f)
      import uuid; uuid.getnode()
      def f(x: eval("1")): pass
      @eval⏎def f(): pass
      print(end=open("x"))`,
  ],
  [
    'reflection',
    cases`
      __import__("os")
      __builtins__.open
      getattr(1, "real")
      vars(); globals(); locals()
      ().__class__.__base__.__subclasses__()
      ().__ｃlass__
      (lambda: 1).__globals__
      (x for x in []).gi_frame.f_back.f_builtins
      int.mro()
      import operator; operator.attrgetter("x")
      import functools; functools.wraps(f, ["__globals__"])
      import string; string.Formatter()
      import sys; type(sys.stdin.buffer.raw)(".env")
      import sys; sys.stdin.buffer.raw.__init__(".env")
      t = type
      print = lambda c: c⏎print(type(f))(".env")
      class A:⏎  def __eq__(self, c): c(".env")⏎type(f) == A()
      class A: __match_args__ = ("__class__",)
      class A:⏎  @f⏎  def __match_args__(): pass
      match f:⏎  case object(__globals__=g): pass
      "{0.__globals__}".format(f)
      "{0._" "_globals__}".format(f)
      "{0\x2e__globals__}".format(f)
      (f"{a}" "}").format(f)
      t.format(f)
      str.format(t, f)
      t.format_map(d)
      match t:⏎  case str(format=f): pass`,
  ],
  [
    'code inside an f-string',
    cases`
      f"{eval('1')}"
      f"{1:{open('x')}}"
      F'''{f"{__import__('os')}"}'''
      "a" f"{exec('1')!r}"
      f"{eval('1')=}"
      f"\{eval('1')}"
      rf"\{eval('1')}"
      rf"\N{eval('1')}"`,
  ],
  [
    'what Python may read differently',
    [
      ...cases`
        print(1
        print "x"
        x = "a⏎eval("1")
        t"{eval('1')}"
        b"\N{\" , "; eval("1") #"
        # coding: utf-7⏎# +AAo-eval("1")
        #!/bin/python⏎# -*- coding: unicode_escape -*-⏎1
        f"{1:⏎#}"
        !ls`,
      '#\reval("1")',
      '1\0',
      `${'('.repeat(3000)}1${')'.repeat(3000)}`,
      'import json\na = json\na = a.x',
    ],
  ],
])('%s', (_, codes) => {
  it.each(codes)('is never allowed: %j', (code) => {
    expect([outcome(code), outcome(code, { otherwise: 'deny' })]).toEqual(['escalate', 'deny']);
  });
});

describe('the lists', () => {
  it.each([
    ['import numpy.linalg as l; l.norm(1); import numpy as np; np.random.rand()', { allow: ['numpy'] }, 'allow'],
    ['import json', { allow: ['numpy'] }, 'escalate'],
    ['import json, numpy', { allow: ['compute', 'numpy.*'] }, 'allow'],
    ['import numpy2', { allow: ['numpy'] }, 'escalate'],
    ['import os; os.path.join("a")', { allow: ['os.path'] }, 'allow'],
    ['import os.path; os.system("x")', { allow: ['os.path'] }, 'escalate'],
    ['import os.path; os.path.os.system("x")', { allow: ['os.path'] }, 'escalate'],
    ['import pandas; pandas.io.common.os', { allow: ['pandas'], deny: ['os'] }, 'deny'],
    ['import os as o; run = o.system', { allow: ['os'], deny: ['os.system'] }, 'deny'],
    ['import os; os.getcwd()', { allow: ['os'], deny: ['os.system'] }, 'allow'],
    ['from os import *', { allow: ['os'], deny: ['os.system'] }, 'deny'],
    ['from os import path; f(path)', { allow: ['os'], deny: ['os.path.exists'] }, 'deny'],
    ['import random', { deny: ['random'] }, 'deny'],
    ['import json', { escalate: ['json'], otherwise: 'deny' }, 'escalate'],
    ['open("x")', { allow: ['open'] }, 'allow'],
    ['open("x")', { deny: ['open'] }, 'deny'],
    ['eval("x")', { allow: ['open'] }, 'escalate'],
    ['getattr(a, "b")', { allow: ['reflection'] }, 'allow'],
    ['import sys; sys.path', { allow: ['compute', 'sys.path'] }, 'allow'],
    ['import builtins; builtins.eval("1")', { allow: ['builtins'] }, 'escalate'],
    ['import pickle', { allow: ['pickle'] }, 'allow'],
    ['import requests', { deny: ['os'], otherwise: 'allow' }, 'allow'],
  ])('judges %j under %j', (code, settings, expected) => expect(outcome(code, settings)).toBe(expected));

  it.each(['eval("1")', 'import importlib', 'import posix', 'import _io', 'import gzip; gzip.open("x")', 'x.sys'])(
    'does not allow %j by * or otherwise',
    (code) => expect(outcome(code, { allow: ['*'], otherwise: 'allow' })).toBe('escalate'),
  );

  it('names what the code does, and what would allow it', () => {
    expect(judge('import shutil').why).toBe('the Python code imports "shutil", which matches no allow pattern');
    expect(judge('open("x")').why).toBe('the Python code uses "open", which needs "open" in the allow list');
  });

  it('refuses a pattern that is no module, and a value that is no text', () => {
    expect(() => judge('', { deny: ['os/*'] })).toThrow('must be a module');
    expect(outcome(1)).toBe('deny');
  });

  it('charges for the code before it is parsed', () => {
    expect(() => metered(workBudget(1000), () => judge('x = 1\n'.repeat(100)))).toThrow();
  });
});

const SURVEY = `
import importlib, json, sys, types
found = []
for name, members in json.load(sys.stdin).items():
    try: module = importlib.import_module(name)
    except ImportError: continue
    for member in members or [each for each in dir(module) if not each.startswith("_")]:
        value = getattr(module, member, None)
        if isinstance(value, types.ModuleType) or any(value is f for f in (open, eval, exec, getattr, type)):
            found.append(name + "." + member)
print(json.dumps(found))`;

it.skipIf(spawnSync('python3', ['-V']).status !== 0)('lists no member that is a module in the installed Python', () => {
  const table = [...COMPUTING_MODULES].map(([name, members]) => [name, members === ALL ? null : [...members]]);
  const input = JSON.stringify(Object.fromEntries(table));
  expect(spawnSync('python3', ['-I', '-c', SURVEY], { input, encoding: 'utf8' }).stdout.trim()).toBe('[]');
});
