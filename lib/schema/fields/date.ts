import { frozenDate } from "../../data/frozen.js";
import { isDate } from "../../issues/realms.js";
import { define } from "../define.js";
import { Refusal } from "../definition.js";
import type { Builder } from "../types.js";

const MONTHS =
  "january february march april may june july august september october november december";

const DAY_FORMS = [
  /^(?<year>\d{4})(?<gap>[-/.])(?<month>\d\d?)\k<gap>(?<day>\d\d?)/,
  /^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s+)?(?<day>\d\d?)(?:st|nd|rd|th|\.)?[\s-]+(?<month>[a-z]{3,9})[.,]?[\s-]+(?<year>\d{4})/i,
  /^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s+)?(?<month>[a-z]{3,9})\.?\s+(?<day>\d\d?)(?:st|nd|rd|th)?,?\s+(?<year>\d{4})/i,
];
const TIME =
  /^(?:(?:T|,?\s+)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?\s*(?:Z|UTC|GMT|([+-])(\d\d)(?::?(\d\d))?)?)?$/i;

/** `Date.parse` is of no use here: it guesses, rolls February 30 over, and uses the local zone. */
function parseDate(text: string): Date | Refusal | undefined {
  if (/^\d\d?[-/.]\d\d?[-/.]\d{2,4}\b/.test(text)) {
    return new Refusal("Day and month could be either way round: write the year first.");
  }
  const match = DAY_FORMS.map((form) => form.exec(text)).find(Boolean);
  const time = match && TIME.exec(text.slice(match[0].length));
  if (!match || !time) return;

  const { year = "", month = "", day = "" } = match.groups ?? {};
  const monthIndex = /\d/.test(month)
    ? Number(month) - 1
    : MONTHS.split(" ").findIndex((name) => name.startsWith(month.toLowerCase()));
  const [, hour = 0, minute = 0, second = 0, fraction = "", sign, zoneHours = 0, zoneMinutes = 0] =
    time;

  const date = new Date(0);
  date.setUTCFullYear(Number(year), monthIndex, Number(day));
  if (date.getUTCMonth() !== monthIndex || date.getUTCDate() !== Number(day)) {
    return new Refusal("There is no such day.");
  }
  if (+hour > 23 || +minute > 59 || +second > 59 || +zoneHours > 23 || +zoneMinutes > 59) {
    return new Refusal("There is no such time.");
  }
  const offset = (sign === "-" ? -1 : 1) * (+zoneHours * 60 + +zoneMinutes);
  date.setUTCHours(+hour, +minute - offset, +second, +fraction.padEnd(3, "0").slice(0, 3));
  return date;
}

/** A moment, as a `Date` whose setters throw. Without an offset it is UTC, in any time zone. */
export const date: Builder<Date, Date | string> = (options) =>
  define(options, () => ({
    name: "date",
    expects: "a date, such as 2026-03-01 or 2026-03-01T09:30:00Z",
    read({ raw }) {
      const parsed = typeof raw === "string" ? parseDate(raw.trim()) : raw;
      if (parsed instanceof Refusal) return parsed;
      return isDate(parsed) && !Number.isNaN(+parsed) ? frozenDate(parsed) : undefined;
    },
    write: (value: Date, _style, existing) =>
      isDate(existing)
        ? new Date(value)
        : value.toISOString().replace(/T00:00:00\.000Z|\.000(?=Z)/, ""),
    schema: () => ({ type: "string", anyOf: [{ format: "date" }, { format: "date-time" }] }),
  }));
