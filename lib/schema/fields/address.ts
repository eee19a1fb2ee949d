import { isRecord } from "../../data/plain.js";
import { define } from "../define.js";
import { Refusal } from "../definition.js";
import type { Builder } from "../types.js";
import { isHost, isIpv6 } from "./identifiers.js";

/** A host and port. An IPv6 host has no brackets. */
export type Address = { readonly host: string; readonly port: number };

function formatAddress({ host, port }: Address): string {
  return host.includes(":") ? `[${host}]:${port}` : `${host}:${port}`;
}

function parseAddress(text: string): Address | Refusal | undefined {
  const [, bracketed, named, digits] = /^(?:\[(.+)\]|([^:]+)):(\d{1,5})$/.exec(text) ?? [];
  if (!digits) {
    if (isIpv6(text)) return new Refusal("Put an IPv6 address in brackets, then add the port.");
    return isHost(text) && !/^\d+$/.test(text) ? new Refusal("Add the port.") : undefined;
  }
  const host = bracketed ?? named ?? "";
  const valid = bracketed ? isIpv6(host) : isHost(host);
  return valid && +digits <= 65535 ? Object.freeze({ host, port: +digits }) : undefined;
}

/** A host and port, written `db:5432` or `[::1]:80`. */
export const address: Builder<Address, Address | `${string}:${number}`> = (options) =>
  define(options, () => ({
    name: "address",
    expects: "a host and port, such as db:5432 or [::1]:80",
    read({ raw, readOptions }) {
      if (typeof raw === "string") return parseAddress(raw.trim());
      const pair = isRecord(raw) && Object.keys(raw).length === 2 && typeof raw.host === "string";
      const allowed = readOptions.input || readOptions.coerce;
      return pair && allowed ? parseAddress(formatAddress(raw as Address)) : undefined;
    },
    write: formatAddress,
    schema: () => ({ type: "string", pattern: "^(\\[[^\\]]+\\]|[^:\\s]+):[0-9]{1,5}$" }),
  }));
