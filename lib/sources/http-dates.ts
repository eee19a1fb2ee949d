const LONGEST_RETRY_AFTER = 60 * 60 * 1000;

/** The time of a date in a header, or `NaN`. All three of HTTP's forms are in GMT. */
function timeOf(date: string | null): number {
  // The asctime form, which ends with the year, does not say so.
  return Date.parse((date ?? "").replace(/:\d\d \d{4}$/, "$& GMT"));
}

/** When a reply was sent by the server's clock, which may not agree with this one. */
function sentAt(headers: Headers): number {
  return timeOf(headers.get("date")) || Date.now();
}

/** The time before which a server asks to be left alone, or 0. */
export function retryAt(headers: Headers): number {
  const header = headers.get("retry-after") ?? "";
  const wait = /^\d+$/.test(header) ? +header * 1000 : timeOf(header) - sentAt(headers);
  return wait > 0 ? Date.now() + Math.min(wait, LONGEST_RETRY_AFTER) : 0;
}

/** `Last-Modified`, unless it is so recent that another change could get the same second. */
export function settledDate(headers: Headers): string | undefined {
  const date = headers.get("last-modified");
  return date && sentAt(headers) - timeOf(date) >= 1000 ? date : undefined;
}
