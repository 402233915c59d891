import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';
import type { Browser } from 'playwright-core';
import { cleanups } from './cleanups.js';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
// Left alone, Chromium calls its maker's services at every start.
const FLAGS = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-domain-reliability',
  '--disable-gpu',
  '--disable-quic',
  '--disable-sync',
  '--no-first-run',
  '--no-pings',
  '--no-proxy-server',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost',
];

function isExecutable(path: string) {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

const { CHROMIUM_PATH, PATH = '' } = process.env;
const onPath = NAMES.flatMap((name) => PATH.split(delimiter).map((folder) => join(folder, name)));
const executablePath = (CHROMIUM_PATH ? [CHROMIUM_PATH] : onPath).find(isExecutable);

export const browserAvailable: boolean = executablePath !== undefined;

if (!browserAvailable) {
  const cause = CHROMIUM_PATH
    ? `CHROMIUM_PATH (${CHROMIUM_PATH}) is not an executable`
    : 'chromium is not on PATH, and CHROMIUM_PATH is not set';
  if (process.env.CI === 'true') throw new Error(`The browser tests must run under CI=true, but ${cause}.`);
  const rule = '!'.repeat(100);
  process.stderr.write(`\n${rule}\nBROWSER TESTS ARE SKIPPED: ${cause}.\n${rule}\n\n`);
}

/** Headless Chromium that resolves no name but localhost, closed when the test file ends. */
export async function launchBrowser(): Promise<Browser> {
  const { chromium } = await import('playwright-core');
  const browser = await chromium.launch({ executablePath, args: FLAGS });
  cleanups.push(() => browser.close());
  return browser;
}
