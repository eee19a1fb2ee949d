import type { Data } from "../../data/plain.js";
import { define } from "../define.js";
import type { Builder } from "../types.js";
import { fromWord } from "./text.js";

const IPV4 = /^((25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)(\.(?!$)|$)){4}$/;
const UUID = /^[\da-fA-F]{8}(-[\da-fA-F]{4}){3}-[\da-fA-F]{12}$/;
const MAILBOX = /^[^\s@<>(),;:"[\]\\.]+(\.[^\s@<>(),;:"[\]\\.]+)*$/;
const LABEL = /^[\p{L}\d_]([\p{L}\d_-]{0,61}[\p{L}\d_])?$/u;

/** Whether text is an IPv6 address, with or without a zone. */
export function isIpv6(text: string): boolean {
  const [, address] = /^([\da-f:.]+)(%[\w.-]+)?$/i.exec(text) ?? [];
  return !!address && URL.canParse(`http://[${address}]`);
}

/** Whether text is an IPv4 address or the name of a host. */
export function isHost(text: string): boolean {
  if (/^[\d.]+$/.test(text)) return IPV4.test(text);
  return (
    text.length < 255 &&
    text
      .replace(/\.$/, "")
      .split(".")
      .every((label) => LABEL.test(label))
  );
}

function isEmail(text: string): boolean {
  const [mailbox = "", host = "", surplus] = text.length < 255 ? text.split("@") : [];
  return surplus === undefined && MAILBOX.test(mailbox) && isHost(host);
}

/** Declares text that is checked, and kept as typed. */
function checkedText(
  options: object | undefined,
  name: string,
  expects: string,
  isValid: (word: string) => boolean,
  schema: Data,
): never {
  return define(options, () => ({
    name,
    expects,
    read: fromWord((word) => (isValid(word) ? word : undefined)),
    schema: () => ({ type: "string", ...schema }),
  }));
}

/** An IPv4 or IPv6 address, kept as typed. */
export const ip: Builder<string> = (options) =>
  checkedText(
    options,
    "ip",
    "an IP address, such as 192.0.2.1 or ::1",
    (word) => IPV4.test(word) || isIpv6(word),
    { anyOf: [{ format: "ipv4" }, { format: "ipv6" }] },
  );

/** A UUID of any version, kept as typed. */
export const uuid: Builder<string> = (options) =>
  checkedText(
    options,
    "uuid",
    "a UUID (8-4-4-4-12 hexadecimal digits)",
    (word) => UUID.test(word),
    {
      format: "uuid",
    },
  );

/** An email address, kept as typed. */
export const email: Builder<string> = (options) =>
  checkedText(options, "email", "an email address, such as ops@example.com", isEmail, {
    format: "email",
  });
