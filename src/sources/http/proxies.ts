import { BlockList, isIP } from "node:net";
import { SwishError } from "../../model/errors.js";
import { isWeb, resolveUrl } from "./scope.js";
import { portOf } from "./wire/connection.js";

type Environment = Readonly<Record<string, string | undefined>>;

/** The proxy for a URL, if it has one. */
export type ProxyChooser = (url: URL) => URL | undefined;

/** `option` is a proxy's URL, or `env` for the variables that curl and wget read. */
export function proxyChooser(option: string | undefined, environment: Environment = process.env): ProxyChooser {
  if (option !== "env") {
    const proxy = option === undefined ? undefined : parseProxy(option, "the proxy must be 'env' or");
    return () => proxy;
  }
  const [forHttp, forHttps] = ["http_proxy", "https_proxy"].map((name) => {
    const value = variable(environment, name) ?? variable(environment, "all_proxy");
    return value === undefined
      ? undefined
      : parseProxy(value.includes("://") ? value : `http://${value}`, `${name} or all_proxy must be`);
  });
  const exceptions = (variable(environment, "no_proxy") ?? "")
    .toLowerCase()
    .split(/[\s,]+/)
    .filter(Boolean);
  return (url) => {
    if (exceptions.some((exception) => covers(exception, url))) return undefined;
    return url.protocol === "https:" ? forHttps : forHttp;
  };
}

function variable(environment: Environment, name: string): string | undefined {
  // In a CGI program, HTTP_PROXY is a header that the visitor chose.
  const isForgeable = name === "http_proxy" && environment.REQUEST_METHOD !== undefined;
  return (environment[name] ?? (isForgeable ? undefined : environment[name.toUpperCase()]))?.trim() || undefined;
}

/** The text may hold a password, so no message repeats it. */
function parseProxy(text: string, complaint: string): URL {
  const proxy = resolveUrl(text);
  if (proxy && isWeb(proxy)) return proxy;
  throw new SwishError("usage", `${complaint} a URL such as http://proxy.example.org:3128`);
}

/** An entry of no_proxy is `*`, a domain with its subdomains, an address or a range. It may end with a port. */
function covers(exception: string, url: URL): boolean {
  if (exception === "*") return true;
  const host = url.hostname.replace(/^\[|[\].]$/g, "");
  const [, name = exception, port] = /^\[(.*)\](?::(\d+))?$/.exec(exception) ?? /^([^:]*):(\d+)$/.exec(exception) ?? [];
  if (port !== undefined && Number(port) !== portOf(url)) return false;
  if (isIP(host)) return isInRange(host, name);
  return `.${host}`.endsWith(`.${name.replace(/^\*?\.|\.$/g, "")}`);
}

function isInRange(address: string, range: string): boolean {
  const [family, allBits] = isIP(address) === 4 ? (["ipv4", 32] as const) : (["ipv6", 128] as const);
  const [network, bits = String(allBits)] = range.split("/");
  if (isIP(network) !== isIP(address) || !/^\d+$/.test(bits) || Number(bits) > allBits) return false;
  const list = new BlockList();
  list.addSubnet(network, Number(bits), family);
  return list.check(address, family);
}
