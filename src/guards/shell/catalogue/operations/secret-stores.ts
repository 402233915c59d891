// The stores that hold secrets.
import type { Programs } from '../format.js';
import { under } from './under.js';

const READ = 'network <text>...';
const SECRET = 'secret <text>...';
const CHANGE = 'publish <text>...';

export const SECRET_STORES: Programs = {
  'vault, bao': {
    word_options: true,
    options: { '-address': '<url>', '-output-curl-string': 'unknown' },
    commands: {
      version: 'read',
      'status, list, kv list, kv metadata get, secrets list, auth list, policy list, policy read': READ,
      'read, kv get, token create, token lookup, token renew, print token, unwrap, login': SECRET,
      [under('operator', 'init generate-root rekey')]: SECRET,
      'write, delete, patch, kv metadata *': CHANGE,
      [under('kv secrets auth audit policy token lease namespace plugin operator', '*')]: CHANGE,
    },
  },
  op: {
    options: { '--account --format': '<text>' },
    commands: {
      [`whoami, ${under('item document vault account', 'list ls')}`]: READ,
      'read, inject, signin, item get, item share, document get, connect token create, events-api create': SECRET,
      run: 'secret <command>',
      [under('item document vault user group', '*')]: CHANGE,
    },
  },
  doppler: {
    commands: {
      'secrets, configure, configs tokens create': SECRET,
      run: { does: 'unknown <command>', options: { '-p --project -c --config': '<text>', '--command': '<shell>' } },
      [under('projects environments configs', 'create delete update rename clone')]: CHANGE,
    },
  },
  'aws-vault': { commands: { list: 'read', 'exec, export, login': SECRET, 'add, remove, rotate, clear': 'system' } },
  sops: { does: 'secret', options: { '-e --encrypt': '=> unknown', '-d --decrypt': 'secret' } },
  'pass, gopass, bw, secret-tool': SECRET,
  security: { commands: { 'find-generic-password, find-internet-password, dump-keychain, export': SECRET } },
};
