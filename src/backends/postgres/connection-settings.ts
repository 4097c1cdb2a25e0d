// A URL means what it does to psql. The driver reads sslmode, the password file and the user's name in other ways.
import { existsSync, readFileSync, statSync } from "node:fs";
import { homedir, userInfo } from "node:os";
import { join } from "node:path";
import type { ConnectionOptions } from "node:tls";
import { messageOf } from "../../model/errors.js";
import { badUrl } from "../failures.js";

const DEFAULT_INDEX = "swish";
/** PostgreSQL cuts a name at 63 bytes, and ours need room for their endings. */
const MAX_NAME_BYTES = 40;
const SSL_MODES = ["disable", "allow", "prefer", "require", "verify-ca", "verify-full"];
/** The driver's own `ssl=` and `no-verify` keep working. */
const DRIVER_MODES: Readonly<Record<string, string>> = {
  true: "verify-full",
  1: "verify-full",
  0: "disable",
  false: "disable",
};
const UNVERIFIED = "no-verify";
const PASSWORD_LINE = new RegExp(`^${Array(5).fill(String.raw`((?:\\.|[^:\\])*)`).join(":")}`);

export type Encryption = ConnectionOptions | false;

export interface ConnectionSettings {
  readonly index: string;
  /** For the driver, without the parameters that are read here. */
  readonly connectionString: string;
  /** The ways to connect, in the order in which they are tried. */
  readonly encryptions: readonly Encryption[];
  readonly passwordFile: string;
}

interface Login {
  readonly host: string;
  readonly port: number;
  readonly database?: string;
  readonly user?: string;
}

/** Takes a parameter out of the URL, or else reads its environment variable. */
type Take = (parameter: string, variable?: string) => string | undefined;

function systemUser(location: string): string {
  try {
    return userInfo().username;
  } catch {
    throw badUrl(location, "name the user, as in postgres://USER@HOST/DATABASE");
  }
}

function encryptionsOf(location: string, take: Take, isSocket: boolean): Encryption[] {
  const [written, driverMode, rootFile] = [take("sslmode"), take("ssl"), take("sslrootcert", "PGSSLROOTCERT")];
  const implied = driverMode === undefined ? process.env.PGSSLMODE : (DRIVER_MODES[driverMode] ?? driverMode);
  const trustsSystem = rootFile === "system";
  const mode = written || implied || (trustsSystem ? "verify-full" : "prefer");
  if (![...SSL_MODES, UNVERIFIED].includes(mode))
    throw badUrl(location, `sslmode must be one of ${SSL_MODES.join(", ")}`);
  if (trustsSystem && mode !== "verify-full") throw badUrl(location, "sslrootcert=system needs sslmode=verify-full");
  const files = [
    [rootFile, "root.crt"],
    [take("sslcrl", "PGSSLCRL"), "root.crl"],
    [take("sslcert", "PGSSLCERT"), "postgresql.crt"],
    [take("sslkey", "PGSSLKEY"), "postgresql.key"],
  ] as const;
  const passphrase = take("sslpassword");
  if (mode === "disable" || isSocket) return [false];

  const [ca, crl, cert, key] = files.map(([given, usual]) => {
    const file = given ?? join(homedir(), ".postgresql", usual);
    try {
      return file === "system" || (given === undefined && !existsSync(file)) ? undefined : readFileSync(file);
    } catch (error) {
      throw badUrl(location, `a file for SSL cannot be read: ${messageOf(error)}`);
    }
  });
  const rejectUnauthorized = mode.startsWith("verify") || (ca !== undefined && mode !== UNVERIFIED);
  // Anybody can get a certificate from a public authority, so without a CA of one's own the host's name is checked too.
  const anyHost = ca !== undefined && mode !== "verify-full" && { checkServerIdentity: () => undefined };
  const encrypted = { ca, crl, cert, key, passphrase, rejectUnauthorized, ...anyHost };
  return mode === "allow" ? [false, encrypted] : mode === "prefer" ? [encrypted, false] : [encrypted];
}

export function connectionSettings(location: string): ConnectionSettings {
  const [address, query = ""] = location.split(/\?(.*)/s);
  const parameters = new URLSearchParams(query);
  const take: Take = (parameter, variable = "") => {
    const value = parameters.get(parameter) ?? (process.env[variable] || undefined);
    parameters.delete(parameter);
    return value;
  };
  const index = take("index") ?? DEFAULT_INDEX;
  if (index === "" || index.includes("\0") || Buffer.byteLength(index) > MAX_NAME_BYTES) {
    throw badUrl(location, `the name after index= must have 1 to ${MAX_NAME_BYTES} bytes`);
  }
  const [, user, host] = /^\w+:\/\/(?:([^:/]*)[^/]*@)?([^/]*)/.exec(address) ?? [];
  if (!(user || parameters.get("user") || process.env.PGUSER || process.env.USER))
    parameters.set("user", systemUser(location));
  const isSocket = /^(\/|%2f)/i.test(parameters.get("host") || host || process.env.PGHOST || "");
  const encryptions = encryptionsOf(location, take, isSocket);
  const passwordFile = take("passfile", "PGPASSFILE") ?? join(homedir(), ".pgpass");
  return {
    index,
    connectionString: parameters.size === 0 ? address : `${address}?${parameters}`,
    encryptions,
    passwordFile,
  };
}

/** For a server that asks for a password where the URL and PGPASSWORD give none. */
export function passwordIn(file: string, { host, port, database, user }: Login): string {
  const status = statSync(file, { throwIfNoEntry: false });
  if (status && process.platform !== "win32" && (status.mode & 0o077) !== 0) {
    throw new Error(`it asks for a password, and ${file} is ignored because others can read it. Run chmod 600 on it`);
  }
  const wanted = [[host, host.startsWith("/") ? "localhost" : host], [String(port)], [database], [user]];
  const unescaped = (field: string): string => field.replace(/\\(.)/g, "$1");
  for (const line of status?.isFile() ? readFileSync(file, "utf8").split(/\r?\n/) : []) {
    const [, ...fields] = PASSWORD_LINE.exec(line) ?? [];
    const fits = (field: string, at: number): boolean => field === "*" || wanted[at].includes(unescaped(field));
    if (fields.length > 0 && fields.slice(0, 4).every(fits)) return unescaped(fields[4]);
  }
  throw new Error(`it asks for a password. Set PGPASSWORD, or add a line to ${file}`);
}
