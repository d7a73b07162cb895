/* The environment and the cache of the Hub's own client, `huggingface_hub`, read as it reads them. */
import { readFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { KakariError } from '../base/errors.js';
import { cacheHome } from '../download/cache.js';

const isOn = (value = ''): boolean => /^(1|on|yes|true)$/i.test(value);

/** The first of these variables that is set, with `~` and `$NAME` expanded. */
function pathSetting(...names: string[]): string | undefined {
  const path = names.map((name) => process.env[name]).find(Boolean);
  const expanded = path
    ?.replace(/^~(?=$|[/\\])/, () => homedir())
    .replace(/\$(?:(\w+)|\{(\w+)\})/g, (whole, bare, braced) => process.env[bare ?? braced] ?? whole);
  return expanded && resolve(expanded);
}

const home = (): string => pathSetting('HF_HOME') ?? join(cacheHome(), 'huggingface');

export function hubEndpoint(): string {
  return (process.env.HF_ENDPOINT || 'https://huggingface.co').replace(/\/+$/, '');
}

/** The variable that forbids requests to the Hub, if one does. */
export function offlineSetting(): string | undefined {
  const name = ['HF_HUB_OFFLINE', 'TRANSFORMERS_OFFLINE'].find((each) => process.env[each]);
  return name && isOn(process.env[name]) ? name : undefined;
}

export async function hubToken(): Promise<string | undefined> {
  const { HF_TOKEN, HUGGING_FACE_HUB_TOKEN, HF_HUB_DISABLE_IMPLICIT_TOKEN } = process.env;
  if (isOn(HF_HUB_DISABLE_IMPLICIT_TOKEN)) return undefined;
  const clean = (text = ''): string => text.replace(/[\r\n]/g, '').trim();
  const file = pathSetting('HF_TOKEN_PATH') ?? join(home(), 'token');
  const token =
    clean(HF_TOKEN || HUGGING_FACE_HUB_TOKEN) || clean(await readFile(file, 'utf8').catch(() => ''));
  // fetch would refuse it too, but would quote it.
  if (/[^\x20-\x7e]/.test(token))
    throw new KakariError("the Hub's token has a character that no token has", `Check HF_TOKEN and ${file}`);
  return token || undefined;
}

/** Where that client keeps a repository: in `refs`, `snapshots` and `blobs`. Kakari only reads there. */
export function sharedFolder(name: string): string {
  const cache = pathSetting('HF_HUB_CACHE', 'HUGGINGFACE_HUB_CACHE') ?? join(home(), 'hub');
  return join(cache, `models--${name.replace('/', '--')}`);
}
