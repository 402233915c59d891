import { mkdirSync, mkdtempSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { readPolicySources, readTestSources } from '../../src/policy/sources/read-sources.js';
import { watchPolicySources } from '../../src/policy/sources/watch-sources.js';

let root: string;
const at = (name: string) => join(root, name);
const names = (sources) => sources.map(({ file }) => relative(root, file));

function write(name: string, content: string | Buffer = 'a: 1') {
  mkdirSync(dirname(at(name)), { recursive: true });
  writeFileSync(at(name), content);
}

beforeEach(() => {
  root = mkdtempSync(join(tmpdir(), 'toolgate-sources-'));
  write('p/..v1/map.yaml');
  symlinkSync('..v1', at('p/..data'));
  symlinkSync('..data/map.yaml', at('p/map.yaml'));
  write('p/a.yaml');
});
afterEach(() => rmSync(root, { recursive: true }));

describe('reading', () => {
  it('finds each policy file once, in order, and passes over the rest', async () => {
    for (const name of ['z.JSON', 'sub/b.yml', 'a.test.yaml', 'x.schema.json', '.h.yaml', 'a.yaml~', 'notes.md'])
      write(`p/${name}`);
    symlinkSync('..', at('p/sub/loop'));
    symlinkSync('editor-lock', at('p/.#a.yaml'));
    expect(names(await readPolicySources([at('p/a.yaml'), at('p')]))).toEqual([
      'p/a.yaml',
      'p/map.yaml',
      'p/sub/b.yml',
      'p/z.JSON',
    ]);
    expect(names(await readTestSources([at('p/a.yaml'), at('p')]))).toEqual(['p/a.test.yaml']);
  });

  it('lists every file that it cannot read', async () => {
    symlinkSync('nowhere', at('p/dangling.yaml'));
    write('p/big.yaml', Buffer.alloc(8 * 1024 * 1024 + 1, ' '));
    write('p/latin.yaml', Buffer.from('a: 1\nb: é', 'latin1'));
    const { message } = await readPolicySources([at('p'), at('absent')]).catch((error) => error);
    expect(message).toMatch(/absent:1:1: error: no such file.*points to nothing.*over 8 MiB.*latin\.yaml:2:1/s);
  });

  it('refuses a folder with no policy', async () => {
    write('q/a.test.yaml');
    await expect(readPolicySources([at('q')])).rejects.toThrow('no policy file');
  });
});

describe('watching', () => {
  const onChange = vi.fn();
  let watcher: { close(): void };
  beforeEach(() => {
    vi.useFakeTimers();
    onChange.mockClear();
    watcher = watchPolicySources([at('p')], onChange);
  });
  afterEach(() => {
    watcher.close();
    vi.useRealTimers();
  });

  it.each(
    Object.entries({
      'an edit': () => write('p/a.yaml', 'a: 22'),
      'a new file': () => write('p/sub/new.yaml'),
      'a removed file': () => rmSync(at('p/a.yaml')),
      'a removed folder': () => rmSync(at('p'), { recursive: true }),
      'an atomic rename': () => {
        write('next');
        renameSync(at('next'), at('p/a.yaml'));
      },
      'a replaced folder': () => {
        renameSync(at('p'), at('old'));
        write('p/a.yaml');
      },
      'a ConfigMap swap': () => {
        write('p/..v2/map.yaml');
        symlinkSync('..v2', at('p/..tmp'));
        renameSync(at('p/..tmp'), at('p/..data'));
      },
    }),
  )('reports %s once, within a second', (_, change) => {
    change();
    vi.advanceTimersByTime(1000);
    expect(onChange).toHaveBeenCalledOnce();
    vi.advanceTimersByTime(3000);
    expect(onChange).toHaveBeenCalledOnce();
  });

  it('waits while a file is still being written', () => {
    for (let size = 10; size < 20; size++) {
      write('p/a.yaml', '#'.repeat(size));
      vi.advanceTimersByTime(400);
    }
    expect(onChange).not.toHaveBeenCalled();
    vi.advanceTimersByTime(600);
    expect(onChange).toHaveBeenCalledOnce();
  });

  it('stays quiet for other files, and once closed', () => {
    write('p/.a.yaml.swp');
    vi.advanceTimersByTime(2000);
    watcher.close();
    write('p/b.yaml');
    vi.advanceTimersByTime(2000);
    expect(onChange).not.toHaveBeenCalled();
  });
});
