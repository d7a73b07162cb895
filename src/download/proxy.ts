/* The way out to a server: direct, or through the proxy that the environment names. */
import { BlockList, isIP } from 'node:net';
import type * as Undici from 'undici';
import { KakariError } from '../base/errors.js';
import { optionalPackage } from '../base/optional-package.js';

export interface Route {
  fetch(url: URL, init: RequestInit): Promise<Response>;
  close(): Promise<void>;
}

/** Lower case wins, as it does in curl and Python. */
const setting = (name: string): string => (process.env[name.toLowerCase()] || process.env[name] || '').trim();

function proxyFor({ protocol }: URL): string | undefined {
  const name = [protocol === 'https:' ? 'HTTPS_PROXY' : 'HTTP_PROXY', 'ALL_PROXY'].find(setting);
  if (!name) return undefined;
  const value = setting(name).replace(/^socks5h:/, 'socks5:');
  const proxy = value.includes('://') ? value : `http://${value}`;
  if (URL.canParse(proxy) && /^(https?|socks5):/i.test(proxy)) return proxy;
  // The value is not shown, since it may hold a password.
  throw new KakariError(`${name} is not a proxy's address`, 'Write it as http://HOST:PORT');
}

/** The entries of NO_PROXY that undici does not read: address ranges, IPv6 addresses, and `*` in a list. */
function isExempt({ hostname }: URL, noProxy: string): boolean {
  const address = hostname.replace(/^\[|\]$/g, '');
  const version = isIP(address);
  const [family, bits] = version === 6 ? (['ipv6', 128] as const) : (['ipv4', 32] as const);
  return noProxy.split(/[,\s]+/).some((entry) => {
    if (entry === '*') return true;
    const [network, prefix = String(bits)] = entry.split('/');
    if (!version || isIP(network) !== version || !/^\d+$/.test(prefix) || Number(prefix) > bits) return false;
    const range = new BlockList();
    range.addSubnet(network, Number(prefix), family);
    return range.check(address, family);
  });
}

/** Node's own fetch knows no proxies before Node 24, so undici is loaded when there is one. */
export async function openRoute(url: URL): Promise<Route> {
  const noProxy = setting('NO_PROXY');
  const proxy = isExempt(url, noProxy) ? undefined : proxyFor(url);
  if (!proxy) return { fetch: (...request) => fetch(...request), close: async () => undefined };
  const undici = await optionalPackage<typeof Undici>('undici', 'a download through a proxy');
  // Most proxies open tunnels to port 443 only, so plain HTTP is asked of the proxy itself.
  const options = { httpProxy: proxy, httpsProxy: proxy, noProxy, proxyTunnel: false };
  const dispatcher = new undici.EnvHttpProxyAgent(options);
  return {
    fetch: (target, init) =>
      undici.fetch(target, { ...(init as Undici.RequestInit), dispatcher }) as unknown as Promise<Response>,
    close: () => dispatcher.destroy(),
  };
}
